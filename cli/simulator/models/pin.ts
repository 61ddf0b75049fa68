import type { Hardware, Input } from "../model.ts";
import type { Cancel } from "../timers.ts";

const EDGE = { rising: 0, falling: 1 } as const;
const DEFAULT_DEBOUNCE_MS = 100;

/** One digital pin. As an input it shows what drives it from outside, or else its pull-up. */
export class Pin {
  isInput = true;
  /** The level of an output, or whether an input has its pull-up. */
  value = true;
  private external: boolean | undefined;
  private monoflop = { timeMs: 0, endsAt: 0, cancel: undefined as Cancel | undefined };
  private edges = { type: EDGE.rising as number, debounceMs: DEFAULT_DEBOUNCE_MS, count: 0, lastAt: -Infinity };

  /** `onChange` hears of every change of the level. */
  constructor(
    private readonly hardware: Hardware,
    private readonly onChange: () => void = () => {},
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

  startMonoflop(value: boolean, timeMs: number, onDone: () => void): void {
    if (this.isInput) return;
    this.drive(value);
    const cancel = this.hardware.timers.after(timeMs, () => {
      this.drive(!value);
      onDone();
    });
    this.monoflop = { timeMs, endsAt: performance.now() + timeMs, cancel };
  }

  /** The monoflop's time and what is left of it. */
  get monoflopTimes(): [number, number] {
    return [this.monoflop.timeMs, Math.max(0, Math.round(this.monoflop.endsAt - performance.now()))];
  }

  countEdges(type: number, debounceMs: number): void {
    this.edges = { type, debounceMs, count: 0, lastAt: -Infinity };
  }

  readEdgeCount(resets: boolean): number {
    const { count } = this.edges;
    if (resets) this.edges.count = 0;
    return count;
  }

  private update(change: { isInput?: boolean; value?: boolean; external?: boolean }): void {
    const before = this.level;
    Object.assign(this, change);
    if (this.level === before) return;
    const { edges } = this;
    const isWanted = edges.type !== (this.level ? EDGE.falling : EDGE.rising);
    if (this.isInput && isWanted && performance.now() - edges.lastAt >= edges.debounceMs) {
      Object.assign(edges, { count: edges.count + 1, lastAt: performance.now() });
    }
    this.onChange();
  }
}

/** Such as `in 1  out 0`. */
export function describePins(pins: readonly Pin[]): string {
  return pins.map(({ isInput, level }) => `${isInput ? " in" : "out"} ${Number(level)}`).join("  ");
}
