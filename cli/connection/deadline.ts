import { TinkerforgeError } from "../protocol/errors.ts";

export const DEFAULT_TIMEOUT_MS = 2500;
const CHECK_INTERVAL_MS = 200;

/** How long a caller waits for an answer, and what tells it to stop waiting. */
export interface WaitOptions {
  readonly timeoutMs: number;
  readonly signal?: AbortSignal;
}

export function interrupted(): TinkerforgeError {
  return new TinkerforgeError("interrupted", "interrupted");
}

/**
 * Ends one wait on timeout or abort. An abort is noticed only at the next check, so a device that keeps answering
 * finishes its stream: a half-read one would spoil the next client's read.
 */
export class Deadline {
  private waitedMs = 0;
  private timer: NodeJS.Timeout;
  private seenProgress: number | undefined;

  /** The time starts anew whenever `progress` has changed. */
  constructor(
    private readonly waitOptions: WaitOptions,
    private readonly subject: () => string,
    private readonly onExpiry: (error: TinkerforgeError) => void,
    private readonly progress?: () => number,
  ) {
    this.seenProgress = progress?.();
    this.timer = this.schedule();
  }

  cancel(): void {
    clearTimeout(this.timer);
  }

  private schedule(): NodeJS.Timeout {
    const stepMs = Math.min(CHECK_INTERVAL_MS, this.waitOptions.timeoutMs - this.waitedMs);
    return setTimeout(() => this.check(stepMs), stepMs);
  }

  private check(stepMs: number): void {
    const { timeoutMs, signal } = this.waitOptions;
    const progress = this.progress?.();
    this.waitedMs = progress === this.seenProgress ? this.waitedMs + stepMs : 0;
    this.seenProgress = progress;
    if (signal?.aborted) this.onExpiry(interrupted());
    else if (this.waitedMs < timeoutMs) this.timer = this.schedule();
    else this.onExpiry(new TinkerforgeError("timeout", `no answer from ${this.subject()} within ${timeoutMs} ms`));
  }
}
