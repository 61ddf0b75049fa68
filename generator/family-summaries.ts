import { type CallbackRule, callbackRules } from "../cli/devices/callback-rules.ts";
import { listOperations } from "../cli/protocol/operation.ts";
import type { Device, Message } from "../cli/protocol/table.ts";

/** Gives the callback periods, thresholds and debounce periods, which work alike everywhere, their summaries. */
export function withFamilySummaries(device: Device): Device {
  const functions = new Map(listOperations(device.functions).map((each) => [each.name, each]));
  const rules = callbackRules(device.callbacks, functions);
  const derived = new Map(rules.flatMap(describeRule));
  if (rules.some(({ setter }) => setter?.name.endsWith("-threshold"))) {
    derived.set("set-debounce-period", "Sets how often a -reached callback repeats while its threshold holds");
    derived.set("get-debounce-period", "Gives the time between repeats of a -reached callback");
  }
  const fill =
    (prefix: string) =>
    (message: Message): Message => ({
      ...message,
      summary: message.summary ?? derived.get(prefix + message.name),
    });
  return { ...device, functions: device.functions.map(fill("")), callbacks: device.callbacks.map(fill("callback ")) };
}

function describeRule({ callback, source, setter }: CallbackRule): [name: string, summary: string][] {
  if (!setter) return [];
  const has = (name: string): boolean => setter.inputs.some((field) => field.name === name);
  const subject = `the ${callback.name} callback${has("channel") || has("sensor") ? " of one channel" : ""}`;
  const entries = (sets: string, gets: string, comes: string): [string, string][] => [
    [setter.name, sets],
    [setter.name.replace("set-", "get-"), gets],
    ...(source === callback
      ? []
      : [[`callback ${callback.message.name}`, `Carries what ${source.name} gives, ${comes}`] as [string, string]]),
  ];
  if (setter.name.endsWith("-callback-threshold")) {
    return entries(
      `Makes ${subject} come outside or inside min to max, or below or above min; off ends it`,
      `Gives the condition and the limits of ${subject}`,
      `once each debounce period while the condition of ${setter.name} holds`,
    );
  }
  if (setter.name.endsWith("-callback-period")) {
    return entries(
      `Makes ${subject} come at this period, but only after a change; 0 ends it`,
      `Gives the shortest time between two of ${subject.replace("callback", "callbacks")}; 0 is off`,
      `after a change and at most as often as ${setter.name} says`,
    );
  }
  if (!setter.name.endsWith("-callback-configuration")) return [];
  const conditions = [
    has("value-has-to-change") && "after a change",
    has("option") && "when a threshold is met",
  ].filter(Boolean);
  return entries(
    `Makes ${subject} come at a period${conditions.length > 0 ? `, if wanted only ${conditions.join(" or ")}` : ""}; period 0 ends it`,
    `Gives the period${conditions.length > 0 ? " and conditions" : ""} of ${subject}; period 0 is off`,
    `as often as ${setter.name} says`,
  );
}
