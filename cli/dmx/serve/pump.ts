import { setTimeout as sleep } from "node:timers/promises";
import { pause } from "../../connection/pause.ts";
import { messageOf } from "../../protocol/errors.ts";
import type { OpenOutput, Output } from "./output.ts";

const RETRY_MS = 1000;
const LAST_FRAME_MS = 3000;

/** Keeps one output supplied with the newest frame, at its own pace, and opens it again when it has failed. */
export class Pump {
  private frame: Uint8Array = new Uint8Array();
  /** How often the present frame has gone out since the output was opened. */
  private count = 0;
  private isDown = false;
  private change = new AbortController();
  private readonly stop = new AbortController();
  private readonly running: Promise<void>;

  constructor(
    private readonly output: Output,
    private port: OpenOutput | undefined,
    private readonly warn: (message: string) => void,
  ) {
    this.running = this.run();
  }

  /** An empty frame ends the sending, as on the Bricklet. */
  show(frame: Uint8Array): void {
    if (Buffer.compare(frame, this.frame) === 0) return;
    this.frame = frame;
    this.count = 0;
    this.change.abort();
  }

  /** Resolves to whether the last frame went out. */
  async close(): Promise<boolean> {
    this.stop.abort();
    const done = new AbortController();
    await Promise.race([this.running, pause(LAST_FRAME_MS, done.signal)]);
    done.abort();
    return !this.isDue;
  }

  private get isDue(): boolean {
    return this.count === 0 && this.frame.length > 0;
  }

  private async run(): Promise<void> {
    for (let isLast = false; !isLast; ) {
      isLast = this.stop.signal.aborted;
      if (isLast && !this.isDue) break;
      const startedAt = performance.now();
      if (this.change.signal.aborted) this.change = new AbortController();
      if (this.frame.length > 0) await this.send();
      const since = (): number => performance.now() - startedAt;
      const restMs = this.count === 0 ? RETRY_MS : this.output.restMs(this.count);
      if (this.isDown) await pause(RETRY_MS, this.stop.signal);
      else await pause(Math.max(0, restMs - since()), this.change.signal, this.stop.signal);
      // A timer can fire a little early.
      while (since() < this.output.gapMs) await sleep(this.output.gapMs - since());
    }
    await this.port?.close().catch(() => {});
  }

  private async send(): Promise<void> {
    try {
      this.port ??= await this.output.open();
      const { frame } = this;
      await this.port.send(frame, this.count > 0);
      if (frame === this.frame) this.count++;
      if (this.isDown) this.warn("is back");
      this.isDown = false;
    } catch (error) {
      if (!this.isDown) this.warn(`failed, and is tried again every second: ${messageOf(error)}`);
      this.isDown = true;
      this.count = 0;
      await this.port?.close().catch(() => {});
      this.port = undefined;
    }
  }
}
