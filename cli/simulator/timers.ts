export type Cancel = () => void;

const MAX_TIMER_MS = 2 ** 31 - 1;

/** A set of timers that can be stopped together, as when a device resets. */
export class Timers {
  private readonly running = new Set<Cancel>();

  after(delayMs: number, action: () => void): Cancel {
    return this.start(performance.now() + delayMs, undefined, action);
  }

  /** Keeps to the period without drift; periods that were missed are not made up. */
  every(periodMs: number, action: () => void): Cancel {
    return this.start(performance.now() + periodMs, periodMs, action);
  }

  cancelAll(): void {
    for (const cancel of this.running) cancel();
  }

  private start(firstAt: number, periodMs: number | undefined, action: () => void): Cancel {
    let dueAt = firstAt;
    let timer: NodeJS.Timeout;
    const cancel = (): void => {
      clearTimeout(timer);
      this.running.delete(cancel);
    };
    const arm = (): void => {
      const delayMs = Math.max(0, Math.ceil(dueAt - performance.now()));
      timer = delayMs > MAX_TIMER_MS ? setTimeout(arm, MAX_TIMER_MS) : setTimeout(fire, delayMs);
    };
    const fire = (): void => {
      if (periodMs === undefined) cancel();
      else {
        dueAt = Math.max(dueAt + periodMs, performance.now());
        arm();
      }
      action();
    };
    this.running.add(cancel);
    arm();
    return cancel;
  }
}
