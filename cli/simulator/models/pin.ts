import type { Hardware, Input } from "../model.ts";
import type { Cancel } from "../timers.ts";
import { EdgeCounter } from "./edge-counter.ts";

/** One digital pin. As an input it shows what drives it from outside, or else its pull-up. */
export class Pin {
  isInput = true;
  /** The level of an output, or whether an input has its pull-up. */
  value = true;
  private external: boolean | undefined;
  private monoflop = { timeMs: 0, endsAt: 0, cancel: undefined as Cancel | undefined };
  readonly edges = new EdgeCounter(() => this.level);

  /** `onChange` hears of every change of the level. */
  constructor(
    private readonly hardware: Hardware,
    private readonly onChange: (pin: Pin) => void,
  ) {}

  get level(): boolean {
    return this.isInput ? (this.external ?? this.value) : this.value;
  }

  /** What a scenario drives the pin with. */
  get input(): Input {
    return { field: { type: "bool" }, apply: (level: boolean) => this.update({ external: level }) };
  }

  configure(isInput: boolean, value: boolean): void {
    this.monoflop.cancel?.();
    this.monoflop.endsAt = 0;
    this.update({ isInput, value });
  }

  /** Sets an output and ends its monoflop; an input ignores this. */
  drive(value: boolean): void {
    if (!this.isInput) this.configure(false, value);
  }

  /** Without `onDone` the pin keeps its value. */
  startMonoflop(value: boolean, timeMs: number, onDone?: () => void): void {
    if (this.isInput) return;
    this.drive(value);
    const cancel =
      onDone &&
      this.hardware.timers.after(timeMs, () => {
        this.drive(!value);
        onDone();
      });
    this.monoflop = { timeMs, endsAt: performance.now() + timeMs, cancel };
  }

  /** The monoflop's time and what is left of it. */
  get monoflopTimes(): [number, number] {
    return [this.monoflop.timeMs, Math.max(0, Math.round(this.monoflop.endsAt - performance.now()))];
  }

  private update(change: { isInput?: boolean; value?: boolean; external?: boolean }): void {
    const before = this.level;
    Object.assign(this, change);
    if (this.level !== before) this.onChange(this);
  }
}

/** The input `<pin>.output`, which makes a pin an output at a level. */
export function outputInput(apply: (level: boolean) => void): Input {
  return { field: { type: "bool" }, isEvent: true, apply };
}

/** Such as `in 1  out 0`. */
export function describePins(pins: readonly Pin[]): string {
  return pins.map(({ isInput, level }) => `${isInput ? " in" : "out"} ${Number(level)}`).join("  ");
}
