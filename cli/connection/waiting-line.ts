import { Deadline, interrupted, type WaitOptions } from "./deadline.ts";

interface Waiter {
  readonly deadline: Deadline;
  readonly signal: AbortSignal | undefined;
  start(): void;
  fail(error: Error): void;
}

/**
 * Callers that wait in this process before they may send. That time is no timeout. They give up only when the device
 * has answered nobody for two timeouts: one for the requests ahead of them, and one for the next that were sent.
 */
export class WaitingLine {
  /** Whoever gets an answer counts it here. */
  answers = 0;
  private readonly waiters = new Set<Waiter>();

  constructor(private readonly subject: () => string) {}

  join({ timeoutMs, signal }: WaitOptions, start: Waiter["start"], fail: Waiter["fail"]): void {
    const giveUp = (error: Error): void => {
      this.waiters.delete(waiter);
      fail(error);
    };
    const deadline = new Deadline({ timeoutMs: 2 * timeoutMs, signal }, this.subject, giveUp, () => this.answers);
    const waiter: Waiter = { deadline, signal, start, fail };
    this.waiters.add(waiter);
  }

  /** Starts the first waiter that has not been aborted, and says whether there was one. */
  startNext(): boolean {
    for (const waiter of this.waiters) {
      this.waiters.delete(waiter);
      waiter.deadline.cancel();
      if (waiter.signal?.aborted) waiter.fail(interrupted());
      else {
        waiter.start();
        return true;
      }
    }
    return false;
  }

  failAll(error: Error): void {
    for (const waiter of this.waiters) {
      waiter.deadline.cancel();
      waiter.fail(error);
    }
    this.waiters.clear();
  }
}
