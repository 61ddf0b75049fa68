import { counterInput } from "../model.ts";
import type { Timers } from "../timers.ts";

const EDGE = { rising: 0, falling: 1, both: 2 } as const;

/** Counts the edges of one pin. The two generations of firmware debounce differently. */
export class EdgeCounter {
  type: number = EDGE.rising;
  debounceMs = 100;
  readonly input = counterInput((count) => {
    this.count = count;
  });
  private count = 0;
  private last = true;
  private startedAt = performance.now();
  private deafUntil = 0;
  private cancelSample: (() => void) | undefined;

  constructor(private readonly level: () => boolean) {}

  restart(type: number, debounceMs: number): void {
    this.cancelSample?.();
    this.cancelSample = undefined;
    this.type = type;
    this.debounceMs = debounceMs;
    this.count = 0;
    this.last = this.level();
    this.startedAt = performance.now();
  }

  read(resets: boolean): number {
    const { count } = this;
    if (resets) this.count = 0;
    return count;
  }

  /** The IO-16 takes an edge at once. Whether it counts or not, the debounce time hides the next ones. */
  takeNow(): void {
    if (performance.now() < this.deafUntil || this.level() === this.last) return;
    this.deafUntil = performance.now() + this.debounceMs;
    this.sample();
  }

  /** The IO-4 2.0 looks at the pin once in each debounce time, so it misses a pulse between two looks. */
  takeAtNextSample(timers: Timers): void {
    if (this.debounceMs === 0) this.sample();
    else {
      const waitMs = this.debounceMs - ((performance.now() - this.startedAt) % this.debounceMs);
      this.cancelSample ??= timers.after(waitMs, () => {
        this.cancelSample = undefined;
        this.sample();
      });
    }
  }

  private sample(): void {
    const level = this.level();
    const isWanted = this.type === EDGE.both || this.type === (level ? EDGE.rising : EDGE.falling);
    if (level !== this.last && isWanted) this.count++;
    this.last = level;
  }
}
