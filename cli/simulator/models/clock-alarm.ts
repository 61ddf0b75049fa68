import type { Hardware } from "../model.ts";
import type { Cancel } from "../timers.ts";

export const DISABLED = -1;
/** Month, day, hour, minute, second and weekday. */
export type Moment = readonly number[];

interface Dial {
  nowMs(): number;
  momentAt(second: number): Moment;
  ring(second: number): void;
}

/** The moment to ring at is in the clock chip and outlasts a power cut. The interval is in the firmware and does not. */
export class ClockAlarm {
  intervalS = DISABLED;
  private cancel: Cancel | undefined;

  constructor(
    private readonly hardware: Hardware,
    private readonly dial: Dial,
    private readonly repeatsWithWeekday: boolean,
  ) {
    this.arm();
  }

  get moment(): Moment {
    return (this.hardware.retained.get("alarm") as Moment | undefined) ?? Array(6).fill(DISABLED);
  }

  set(moment: Moment, intervalS: number): void {
    this.intervalS = intervalS;
    this.hardware.retained.set("alarm", moment);
    if (!this.isOn && intervalS > 0) this.moveTo(Math.floor(this.dial.nowMs() / 1000) + intervalS, false);
    this.arm();
  }

  /** Watches each second from now on; needed again when the clock is set. */
  arm(): void {
    this.cancel?.();
    if (this.isOn) this.waitFor(Math.floor(this.dial.nowMs() / 1000) + 1);
  }

  private get isOn(): boolean {
    return this.moment.some((part) => part !== DISABLED);
  }

  private waitFor(second: number): void {
    this.cancel = this.hardware.timers.after(1000 * second - this.dial.nowMs(), () => {
      if (this.matches(second) && !this.matches(second - 1)) {
        this.dial.ring(second);
        if (this.intervalS > 0) this.moveTo(second + this.intervalS, this.repeatsWithWeekday);
      }
      this.waitFor(second + 1);
    });
  }

  private matches(second: number): boolean {
    const now = this.dial.momentAt(second);
    return this.moment.every((part, index) => part === DISABLED || part === now[index]);
  }

  /** An interval is kept by overwriting the moment, which `get-alarm` then shows. */
  private moveTo(second: number, hasWeekday: boolean): void {
    const moment = this.dial.momentAt(second);
    this.hardware.retained.set("alarm", hasWeekday ? moment : moment.with(5, DISABLED));
  }
}
