import { transmissionMs, UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import type { Value } from "../../protocol/table.ts";
import type { Cancel } from "../timers.ts";
import type { DmxState } from "./dmx-state.ts";

/** The firmware's clock ticks in milliseconds, so even an empty period lasts one. */
const SHORTEST_PERIOD_MS = 1;

/** The sending side: chunks collect in one buffer, move to the output when the line is free, and repeat from there. */
export class DmxMaster {
  output: readonly number[] = [];
  /** Never wiped, so two writers can produce a mixture. */
  private readonly incoming: number[] = Array(UNIVERSE_SIZE).fill(0);
  private completeLength: number | undefined;
  private startedAt = performance.now();
  private busyMs = 0;
  private cancelPeriod: Cancel | undefined;

  constructor(private readonly state: DmxState) {
    this.schedule();
  }

  writeChunk(length: number, offset: number, chunk: readonly number[]): void {
    this.takeOverIfFree();
    const taken = chunk.slice(0, length - offset);
    this.incoming.splice(offset, taken.length, ...taken);
    this.completeLength = offset + chunk.length >= length ? length : undefined;
    this.takeOverIfFree();
  }

  readChunk(): Value[] {
    this.takeOverIfFree();
    return this.state.nextChunk();
  }

  levels(): readonly number[] {
    this.takeOverIfFree();
    return this.output;
  }

  /** Sets the end of the running period from the present frame duration. */
  schedule(): void {
    const { hardware } = this.state;
    const [durationMs] = hardware.generic<[number]>("get-frame-duration");
    const periodMs = Math.max(durationMs, this.busyMs, SHORTEST_PERIOD_MS);
    const dueAt = Math.max(this.startedAt + periodMs, performance.now());
    this.stop();
    this.cancelPeriod = hardware.timers.after(dueAt - performance.now(), () => this.startFrame(dueAt, periodMs));
  }

  stop(): void {
    this.cancelPeriod?.();
  }

  private startFrame(dueAt: number, periodMs: number): void {
    const { state } = this;
    this.takeOver();
    // Counting from when it was due keeps a late timer from slowing the rate; a missed period is not made up.
    this.startedAt = performance.now() - dueAt < periodMs / 2 ? dueAt : performance.now();
    this.busyMs = transmissionMs(this.output.length);
    state.frameNumber = (state.frameNumber + (this.output.length > 0 ? 2 : 1)) >>> 0;
    if (this.output.length > 0) state.hardware.output(Uint8Array.from(this.output));
    if (state.switches().started) state.hardware.emit("frame-started");
    this.schedule();
  }

  /**
   * Called before each request, which stands in for the moment the transmission ended: no client can tell the two
   * apart.
   */
  private takeOverIfFree(): void {
    if (performance.now() >= this.startedAt + this.busyMs) this.takeOver();
  }

  private takeOver(): void {
    if (this.completeLength === undefined) return;
    this.output = this.incoming.slice(0, this.completeLength);
    this.completeLength = undefined;
    // A half-done read makes the read-back buffer miss this frame until the next write.
    if (this.state.readOffset === 0) this.state.readable = this.output;
  }
}
