import { findOperation } from "../../protocol/operation.ts";
import type { Value } from "../../protocol/table.ts";
import type { Hardware, Model } from "../model.ts";
import type { Cancel } from "../timers.ts";

const MASK_PINS = Array.from({ length: 16 }, (_, pin) => pin);

/** The behaviour that a spec's `set-monoflop` implies, in its three forms: one output, channels, and bit masks. */
export function monoflops(hardware: Hardware): Model {
  const setter = findOperation(hardware.table.functions, "set-monoflop");
  if (!setter) return {};
  const noun = findOperation(hardware.table.functions, "set-state") ? "state" : "value";
  const timers = new MonoflopTimers(hardware);
  if (setter.inputs[0]?.name === "selection-mask") return byMask(hardware, timers);
  if (setter.inputs.length === 2) return single(hardware, timers, noun);
  const range = setter.inputs[0]?.range;
  // Some devices count their channels from 1.
  return byChannel(hardware, timers, noun, typeof range === "object" ? Number(range[0]?.[0]) : 0);
}

function single({ generic, emit }: Hardware, timers: MonoflopTimers, noun: string): Model {
  return {
    handlers: {
      "set-monoflop": (state: boolean, timeMs: number) => {
        generic(`set-${noun}`, state);
        timers.start([0], timeMs, () => {
          generic(`set-${noun}`, !state);
          emit("monoflop-done", !state);
        });
      },
      "get-monoflop": () => [...generic(`get-${noun}`), ...timers.times(0)],
    },
    afterSetting: { [`set-${noun}`]: () => timers.cancel() },
  };
}

function byChannel({ generic, emit }: Hardware, timers: MonoflopTimers, noun: string, first: number): Model {
  const setOne = `set-selected-${noun}`;
  return {
    handlers: {
      "set-monoflop": (channel: number, state: boolean, timeMs: number) => {
        generic(setOne, channel, state);
        timers.start([channel], timeMs, () => {
          generic(setOne, channel, !state);
          emit("monoflop-done", channel, !state);
        });
      },
      "get-monoflop": (channel: number) => [generic(`get-${noun}`).flat()[channel - first], ...timers.times(channel)],
    },
    afterSetting: { [`set-${noun}`]: () => timers.cancel(), [setOne]: (channel: number) => timers.cancel([channel]) },
  };
}

function byMask({ generic, emit }: Hardware, timers: MonoflopTimers): Model {
  const read = (): number => generic<[number]>("get-value")[0];
  const write = (selection: number, values: number): Value[] =>
    generic("set-value", (read() & ~selection) | (values & selection));
  const pinsOf = (mask: number): number[] => MASK_PINS.filter((pin) => (mask >> pin) & 1);
  return {
    handlers: {
      "set-monoflop": (selection: number, values: number, timeMs: number) => {
        write(selection, values);
        timers.start(pinsOf(selection), timeMs, (pins) => {
          const ended = pins.reduce((mask, pin) => mask | (1 << pin), 0);
          write(ended, ~values);
          emit("monoflop-done", ended, ended & ~values);
        });
      },
      "get-monoflop": (pin: number) => [(read() >> pin) & 1, ...timers.times(pin)],
      "set-selected-values": (selection: number, values: number) => {
        write(selection, values);
        timers.cancel(pinsOf(selection));
      },
    },
    afterSetting: { "set-value": () => timers.cancel() },
  };
}

interface Run {
  /** The outputs that it still has to flip. */
  readonly outputs: Set<number>;
  readonly timeMs: number;
  readonly endsAt: number;
  readonly cancel: Cancel;
}

/** The latest monoflop of each output. Outputs that were started together end together. */
class MonoflopTimers {
  private readonly runs = new Map<number, Run>();

  constructor(private readonly hardware: Hardware) {}

  start(started: readonly number[], timeMs: number, onEnd: (outputs: number[]) => void): void {
    if (started.length === 0) return;
    this.cancel(started);
    const outputs = new Set(started);
    const cancel = this.hardware.timers.after(timeMs, () => {
      onEnd([...outputs]);
      outputs.clear();
      this.hardware.changed();
    });
    const run = { outputs, timeMs, endsAt: performance.now() + timeMs, cancel };
    for (const output of started) this.runs.set(output, run);
  }

  cancel(outputs: Iterable<number> = this.runs.keys()): void {
    for (const output of outputs) {
      const run = this.runs.get(output);
      if (run?.outputs.delete(output) && run.outputs.size === 0) run.cancel();
    }
  }

  times(output: number): [timeMs: number, remainingMs: number] {
    const run = this.runs.get(output);
    if (!run?.outputs.has(output)) return [run?.timeMs ?? 0, 0];
    return [run.timeMs, Math.min(run.timeMs, Math.max(0, Math.ceil(run.endsAt - performance.now())))];
  }
}
