// Which callbacks carry the readings of a device, and how those of its inputs are switched on.
import { getterNamesOf, readBackNameOf } from "../../cli/devices/callback-rules.ts";
import type { Call, CallbackMapping, Entity } from "../../cli/devices/entity.ts";
import { findOperation } from "../../cli/protocol/operation.ts";
import type { Device, Field, Message } from "../../cli/protocol/table.ts";
import type { ChangeCallbackSpec, EntitySpec, Report } from "../spec.ts";
import { fillCall } from "./probes.ts";

/** Undefined for an entity that no change callback reports. */
export function resolveSwitchOn(
  device: Device,
  entity: EntitySpec,
  changeCallbacks: readonly ChangeCallbackSpec[],
  channel: number | undefined,
): Call[] | undefined {
  const isReported = ({ getter, field }: ChangeCallbackSpec): boolean =>
    getter === entity.read?.[0] && (field === undefined || field === entity.field);
  const spec = changeCallbacks.find(isReported);
  if (!spec || entity.platform === "switch") return undefined;
  return (spec.switchOn ?? []).map((call) => {
    const readBack = readBackNameOf(call[0]);
    if (!findOperation(device.functions, readBack)) throw new Error(`switchOn: ${call[0]} has no ${readBack}`);
    return fillCall(device, call, channel);
  });
}

/** The stated mappings, and those that follow from the names of callbacks and their fields. */
export function mapCallbacks(
  device: Device,
  entities: readonly Entity[],
  stated: readonly ChangeCallbackSpec[],
  report: Report,
): CallbackMapping[] {
  const getters = device.functions.filter(({ name }) =>
    entities.some((entity) => "read" in entity && entity.read.call[0] === name),
  );
  const mappings = device.callbacks.flatMap((callback) =>
    getters.flatMap((getter) => {
      const spec = stated.find((each) => each.callback === callback.name && each.getter === getter.name);
      const isNamed = spec !== undefined || getterNamesOf(callback.name).includes(getter.name);
      return mapCallback(callback, getter, isNamed, spec) ?? [];
    }),
  );
  for (const { callback, getter } of stated) {
    if (mappings.some((each) => each.callback === callback && each.getter === getter)) continue;
    report("changeCallbacks", `the device has no callback ${callback} that carries a reading of ${getter}`);
  }
  return mappings;
}

function mapCallback(
  callback: Message,
  getter: Message,
  isNamed: boolean,
  spec: ChangeCallbackSpec | undefined,
): CallbackMapping | undefined {
  // A callback or getter for all values overlaps with those for single ones.
  const isOverlap = callback.name.startsWith("all-") || getter.name.startsWith("get-all-");
  if (callback.stream || !(isNamed || isOverlap)) return undefined;
  const fields = callback.response;
  const indexOf = (test: (field: Field) => boolean): number | null => {
    const index = fields.findIndex(test);
    return index < 0 ? null : index;
  };
  const inputs = getter.request.map((input) => indexOf(({ name }) => name === input.name));
  if (getter.request.some(({ type }, index) => inputs[index] === null && type !== "bool")) return undefined;
  const common = { callback: callback.name, getter: getter.name, inputs };
  if (spec?.value !== undefined) return { ...common, outputs: [null], value: spec.value };

  const [first] = getter.response;
  const channel = indexOf(({ name }) => name === "channel");
  const itemValue = indexOf(({ name, length }) => name === first?.name && length === undefined);
  if (isNamed && first?.length && channel !== null && itemValue !== null) {
    return { ...common, outputs: [itemValue], item: channel };
  }
  const isOnlyField = isNamed && getter.response.length === 1 && fields.length === 1;
  const outputs = getter.response.map((output) =>
    indexOf(
      (field) => isAlike(field, output) && (isOnlyField || (field.name === output.name && (isNamed || !!field.unit))),
    ),
  );
  return outputs.some((index) => index !== null) ? { ...common, outputs } : undefined;
}

function isAlike(a: Field, b: Field): boolean {
  return a.type === b.type && a.length === b.length && a.unit === b.unit && String(a.scale) === String(b.scale);
}
