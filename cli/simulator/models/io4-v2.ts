import { type Answers, demand, type Hardware, type Model } from "../model.ts";
import type { Cancel, Timers } from "../timers.ts";
import { describePins, outputInput, Pin } from "./pin.ts";
import { tolerating } from "./tolerance.ts";

const CHANNELS = [0, 1, 2, 3];
const TOLERANCES = {
  "edge-type": "unchecked",
  frequency: (decihertz: number) => Math.min(decihertz, 320_000_000),
  "duty-cycle": (share: number) => Math.min(share, 10_000),
  "time-between-capture": (microseconds: number) => Math.max(microseconds, 20),
} as const;

/** Follows firmware 2.0.5. */
export function io4V2(hardware: Hardware): Model {
  const { timers, emit } = hardware;
  const pins = CHANNELS.map(() => new Pin(hardware, (pin) => pin.isInput && pin.edges.takeAtNextSample(timers)));
  /** `get-configuration` tells these, whatever an output was set to since. */
  const configured = CHANNELS.map(() => true);
  const watches = pins.map(
    (pin, channel) => new Watch(timers, [pin], ([changed = false]) => emit("input-value", channel, changed, pin.level)),
  );
  const watchAll = new Watch(timers, pins, (changed, levels) => emit("all-input-value", changed, levels));
  const pin = (channel: number): Pin => pins[channel] as Pin;
  const watch = (channel: number): Watch => watches[channel] as Watch;
  const facing = (direction: "in" | "out", channel: number): Pin => {
    demand(pin(channel).isInput === (direction === "in"));
    return pin(channel);
  };
  /** Whatever sets a channel's value ends its PWM. */
  const take = (channel: number): Pin => {
    hardware.generic("set-pwm-configuration", channel, 0, 0);
    return pin(channel);
  };
  const configure = (channel: number, direction: string, value: boolean): void => {
    const turns = pin(channel).isInput !== (direction === "i");
    take(channel).configure(direction === "i", value);
    configured[channel] = value;
    if (!turns) return;
    pin(channel).edges.restart(pin(channel).edges.type, 0);
    for (const each of [watch(channel), watchAll]) each.configure(0, each.needsChange);
  };
  return tolerating(hardware, TOLERANCES, {
    handlers: {
      "set-value": (values: boolean[]) => {
        for (const channel of CHANNELS) take(channel).drive(values[channel] as boolean);
      },
      "get-value": () => [pins.map(({ level }) => level)],
      "set-selected-value": (channel: number, value: boolean) => take(channel).drive(value),
      "set-configuration": configure,
      "get-configuration": (channel: number) => [pin(channel).isInput ? "i" : "o", configured[channel]],
      "set-input-value-callback-configuration": (channel: number, periodMs: number, needsChange: boolean) => {
        facing("in", channel);
        watch(channel).configure(periodMs, needsChange);
      },
      "get-input-value-callback-configuration": (channel: number) => [
        watch(channel).periodMs,
        watch(channel).needsChange,
      ],
      "set-all-input-value-callback-configuration": (periodMs: number, needsChange: boolean) => {
        demand(pins.every(({ isInput }) => isInput));
        watchAll.configure(periodMs, needsChange);
      },
      "get-all-input-value-callback-configuration": () => [watchAll.periodMs, watchAll.needsChange],
      "set-monoflop": (channel: number, value: boolean, timeMs: number) => {
        facing("out", channel);
        take(channel).startMonoflop(value, timeMs, () => emit("monoflop-done", channel, !value));
      },
      "get-monoflop": (channel: number) => [facing("out", channel).level, ...pin(channel).monoflopTimes],
      "get-edge-count": (channel: number, resets: boolean) => [facing("in", channel).edges.read(resets)],
      "set-edge-count-configuration": (channel: number, type: number, debounceMs: number) =>
        facing("in", channel).edges.restart(type, debounceMs),
      "get-edge-count-configuration": (channel: number) => {
        const { type, debounceMs } = facing("in", channel).edges;
        return [type, debounceMs];
      },
      "set-pwm-configuration": (channel: number, frequency: number, dutyCycle: number) => {
        facing("out", channel).drive(pin(channel).value);
        hardware.generic("set-pwm-configuration", channel, frequency, frequency === 0 ? 0 : dutyCycle);
      },
    },
    inputs: Object.fromEntries(
      pins.flatMap(({ input, edges }, channel) => [
        [`channel${channel}`, input],
        [`channel${channel}.output`, outputInput((level) => configure(channel, "o", level))],
        [`get-edge-count.count.${channel}`, edges.input],
      ]),
    ),
    twin,
    view: () => [describePins(pins)],
  });
}

function twin(answers: Answers): Record<string, boolean> {
  const [levels] = answers<[boolean[]]>("get-value") ?? [];
  const inputs: Record<string, boolean> = {};
  for (const channel of CHANNELS) {
    const [direction, configured = true] = answers<[string, boolean]>("get-configuration", channel) ?? [];
    const level = levels?.[channel];
    if (direction === "o") inputs[`channel${channel}.output`] = level ?? configured;
    else if (level !== undefined) inputs[`channel${channel}`] = level;
  }
  return inputs;
}

/** An input callback. Unlike a sensor's, it looks only when a period ends, and the first level is no change. */
class Watch {
  periodMs = 0;
  needsChange = false;
  private cancel: Cancel | undefined;

  constructor(
    private readonly timers: Timers,
    private readonly pins: readonly Pin[],
    private readonly report: (changed: boolean[], levels: boolean[]) => void,
  ) {}

  configure(periodMs: number, needsChange: boolean): void {
    this.periodMs = periodMs;
    this.needsChange = needsChange;
    this.cancel?.();
    if (periodMs === 0) return;
    let levels = this.pins.map(({ level }) => level);
    this.cancel = this.timers.every(periodMs, () => {
      const changed = this.pins.map(({ level }, index) => level !== levels[index]);
      levels = this.pins.map(({ level }) => level);
      if (!needsChange || changed.includes(true)) this.report(changed, levels);
    });
  }
}
