import { demand, type Hardware, type Model } from "../model.ts";
import { describePins, Pin } from "./pin.ts";

const CHANNELS = [0, 1, 2, 3];

export function io4V2(hardware: Hardware): Model {
  const pins = CHANNELS.map(() => new Pin(hardware, () => hardware.timers.after(0, hardware.changed)));
  const pin = (channel: number): Pin => pins[channel] as Pin;
  /** Whatever sets a channel's value ends its PWM. */
  const take = (channel: number): Pin => {
    hardware.generic("set-pwm-configuration", channel, 0, 0);
    return pin(channel);
  };
  return {
    handlers: {
      "set-value": (values: boolean[]) => {
        for (const channel of CHANNELS) take(channel).drive(values[channel] as boolean);
      },
      "get-value": () => [pins.map(({ level }) => level)],
      "set-selected-value": (channel: number, value: boolean) => take(channel).drive(value),
      "set-configuration": (channel: number, direction: string, value: boolean) =>
        take(channel).configure(direction === "i", value),
      "get-configuration": (channel: number) => [pin(channel).isInput ? "i" : "o", pin(channel).value],
      "set-monoflop": (channel: number, value: boolean, timeMs: number) =>
        take(channel).startMonoflop(value, timeMs, () => hardware.emit("monoflop-done", channel, !value)),
      "get-monoflop": (channel: number) => [pin(channel).level, ...pin(channel).monoflopTimes],
      "get-edge-count": (channel: number, resets: boolean) => {
        demand(pin(channel).isInput);
        return [pin(channel).readEdgeCount(resets)];
      },
      "set-pwm-configuration": (channel: number, frequency: number, dutyCycle: number) => {
        demand(!pin(channel).isInput);
        pin(channel).drive(pin(channel).value);
        hardware.generic("set-pwm-configuration", channel, frequency, dutyCycle);
      },
    },
    afterSetting: {
      "set-edge-count-configuration": (channel: number, type: number, debounceMs: number) =>
        pin(channel).countEdges(type, debounceMs),
    },
    inputs: Object.fromEntries(pins.map(({ input }, channel) => [`channel${channel}`, input])),
    view: () => [describePins(pins)],
  };
}
