import { isDeepStrictEqual } from "node:util";
import type { CallbackRule } from "../../devices/callback-rules.ts";
import type { Operation } from "../../protocol/operation.ts";
import { isArray, isArrayField, type Value } from "../../protocol/table.ts";
import type { Cancel, Timers } from "../timers.ts";
import { initialValue } from "./values.ts";

type Named = Readonly<Record<string, Value | undefined>>;

const DEFAULT_DEBOUNCE_MS = 100;

export interface CallbackHost {
  readonly timers: Timers;
  /** Reads a source after `step` periods, or as it stands. */
  read(source: Operation, inputs: readonly Value[], step?: number): Value[];
  /** The first output of a getter that takes no arguments, if the device has it. */
  readByName(getter: string): Value | undefined;
  emit(callback: string, ...values: Value[]): void;
}

/** One configured callback of one channel: periodic, on change, or on a threshold. */
export class RunningCallback {
  private cancel: Cancel | undefined;
  private readonly isThreshold: boolean;
  private readonly needsChange: boolean;
  private last: Value[] | undefined;
  private before: Value[];
  private isDue: boolean;
  private isStopped = false;
  private step = 0;

  /** `config` holds the setter's arguments by name. */
  constructor(
    private readonly rule: CallbackRule,
    private readonly config: Named,
    private readonly host: CallbackHost,
  ) {
    const { period, "value-has-to-change": hasToChange } = config;
    this.isThreshold = rule.setter !== undefined && period === undefined;
    // The older devices' `-period` callbacks always wait for a change.
    this.needsChange = !this.isThreshold && (hasToChange ?? !rule.setter?.name.endsWith("-configuration")) === true;
    this.before = this.read();
    this.last = rule.setter ? undefined : this.before;
    this.isDue = !rule.setter;
    if (period) this.cancel = host.timers.every(period as number, () => this.tick(this.step++));
    if (this.restartDebounce()) host.timers.after(0, () => this.tick());
  }

  /** A threshold callback repeats at the device's debounce period. False for any other. */
  restartDebounce(): boolean {
    if (!this.isThreshold || this.config.option === "x") return false;
    const debounceMs = Number(this.host.readByName("get-debounce-period") ?? DEFAULT_DEBOUNCE_MS);
    this.cancel?.();
    this.cancel = this.host.timers.every(Math.max(1, debounceMs), () => this.tick());
    return true;
  }

  stop(): void {
    this.cancel?.();
    this.isStopped = true;
  }

  /** Sends the callback if its period is over and its conditions hold. */
  check(step?: number): void {
    if (!this.isDue || this.isStopped) return;
    const values = this.read(step);
    if (!this.passesThreshold(values) || (this.needsChange && isDeepStrictEqual(values, this.last))) return;
    this.host.emit(this.rule.callback.name, ...this.payload(values));
    this.last = values;
    this.before = values;
    this.isDue = !this.rule.setter;
    // The debounce period counts from the callback, which may have come in the middle of one.
    this.restartDebounce();
  }

  private tick(step?: number): void {
    this.isDue = true;
    this.check(step);
  }

  private read(step?: number): Value[] {
    const { source, callback } = this.rule;
    const values = this.host.read(
      source,
      source.inputs.map((field) => this.config[field.name] ?? initialValue(field)),
      step,
    );
    // A callback for one channel can stand on a getter for all.
    const isOneOfMany =
      source.inputs.length === 0 && this.config.channel !== undefined && !callback.outputs.some(isArrayField);
    return isOneOfMany
      ? values.map((value) => (isArray(value) ? (value[this.config.channel as number] ?? false) : value))
      : values;
  }

  private passesThreshold(values: readonly Value[]): boolean {
    const limits = (prefix: string): Value[] =>
      Object.entries(this.config).flatMap(([name, limit]) => (name.split("-")[0] === prefix ? [limit as Value] : []));
    const maxima = limits("max");
    return limits("min").every((min, index) => {
      const value = values[index] as Value;
      const max = maxima[index] as Value;
      const tests = {
        o: value < min || value > max,
        i: value >= min && value <= max,
        "<": value < min,
        ">": value > min,
      };
      return tests[this.config.option as keyof typeof tests] ?? true;
    });
  }

  private payload(values: readonly Value[]): Value[] {
    const { source, callback } = this.rule;
    const { config } = this;
    const now = values[0] as Value;
    const before = this.before[0] as Value;
    const changed = isArray(now) ? now.map((item, index) => item !== (before as typeof now)[index]) : now !== before;
    const carried = callback.outputs.filter(({ name }) => name !== "changed" && config[name] === undefined);
    return callback.outputs.map((field) => {
      if (field.name === "changed") return changed;
      const named = source.outputs.findIndex(({ name }) => name === field.name);
      const index = named >= 0 ? named : carried.indexOf(field);
      const fromSource = source.outputs[index]?.type === field.type ? values[index] : undefined;
      return config[field.name] ?? fromSource ?? this.host.readByName(`get-${field.name}`) ?? initialValue(field);
    });
  }
}
