// What a scenario can set on any device, from its spec alone.
import { channelsOf } from "../../devices/callback-period.ts";
import type { Operation } from "../../protocol/operation.ts";
import type { Value } from "../../protocol/table.ts";
import type { Input } from "../model.ts";
import { inputNames } from "./sensors.ts";
import type { StoredSettings } from "./settings.ts";

const MAX_CHANNELS = 16;
/** A number, or the letter of a port. */
const CHANNEL = /^(\d{1,3}|[a-z])$/;

export type NamedInput = readonly [name: string, input: Input];

/** The outputs of a getter that no setter feeds. `Sensors` finds their values on the board, so nothing is applied. */
export function sensorInputs(getter: Operation): NamedInput[] {
  const channels = getter.inputs.length > 0 ? CHANNEL : undefined;
  return getter.outputs.flatMap((field) =>
    inputNames(getter, field).map((name): NamedInput => [name, { field, channels, apply() {} }]),
  );
}

/** The outputs of a setting's getter, for each channel. A callback's are left out, since storing them starts nothing. */
export function settingInputs(getter: Operation, settings: StoredSettings): NamedInput[] {
  const [selector, ...others] = getter.inputs;
  const calls: Value[][] = selector ? channelsOf(selector).map((channel) => [channel]) : [[]];
  const isForCallback = getter.message.section === "callback-configuration";
  if (isForCallback || getter.stream || others.length > 0 || calls.length > MAX_CHANNELS) return [];
  return calls.flatMap((call) =>
    getter.outputs.map((field, index): NamedInput => {
      const apply = (value: Value): void =>
        settings.overwrite(getter, call, settings.recall(getter, call).with(index, value));
      return [[getter.name, field.name, ...call].join("."), { field, isEvent: true, apply }];
    }),
  );
}
