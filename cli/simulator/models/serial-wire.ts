import type { Cancel, Timers } from "../timers.ts";

/** One direction of a serial line: bytes queue up, and each arrives when its last bit has been sent. */
export class SerialWire {
  private queue: number[] = [];
  /** When the first byte of the queue began. */
  private startedAt = 0;
  private isPaused = false;
  private cancel: Cancel | undefined;

  constructor(
    private readonly timers: Timers,
    private readonly characterMs: () => number,
    private readonly onArrival: (bytes: number[]) => void,
  ) {}

  get length(): number {
    return this.queue.length;
  }

  add(bytes: readonly number[]): void {
    this.advance();
    if (this.queue.length === 0) this.startedAt = performance.now();
    this.queue = this.queue.concat(bytes);
    this.schedule();
  }

  clear(): void {
    this.queue = [];
  }

  setPaused(isPaused: boolean): void {
    if (this.isPaused) this.startedAt = performance.now();
    this.isPaused = isPaused;
    this.schedule();
  }

  /** Hands over the bytes whose time has come. */
  advance(): void {
    if (this.isPaused) return;
    const characterMs = this.characterMs();
    const arrived = this.queue.splice(0, Math.floor((performance.now() - this.startedAt) / characterMs));
    this.startedAt += arrived.length * characterMs;
    if (arrived.length > 0) this.onArrival(arrived);
    this.schedule();
  }

  private schedule(): void {
    this.cancel?.();
    if (this.isPaused || this.queue.length === 0) return;
    const delayMs = this.startedAt + this.characterMs() - performance.now();
    this.cancel = this.timers.after(Math.max(1, delayMs), () => this.advance());
  }
}
