import { messageOf } from "../../protocol/errors.ts";
import type { Identity } from "../../protocol/identity.ts";
import { findOperation } from "../../protocol/operation.ts";
import type { Device, Field, Value } from "../../protocol/table.ts";
import { decodeUid, tryDecodeUid } from "../../protocol/uid.ts";
import { SimulatedDevice } from "../../simulator/device.ts";
import { isAllowed } from "../../simulator/generic/values.ts";
import { BROKEN } from "../../simulator/models/ds18b20.ts";
import { MODELS } from "../../simulator/models/index.ts";
import { twinInputs } from "../../simulator/scenario/twin-inputs.ts";
import { writeText, writeValue } from "../../simulator/scenario/write-value.ts";
import { ONE_WIRE, ONE_WIRE_ID } from "../one-wire.ts";
import type { DeviceState, Sample } from "../round.ts";

/** A device that has answered, of a type that we know. */
export type Original = DeviceState & { readonly identity: Identity; readonly table: Device };

type Warn = (message: string) => void;

/** One entry of a scenario's `devices`. Keys that are undefined are not written. */
export function twinOf(original: Original, samples: readonly Sample[], warn: Warn): object {
  const { uid, identity, table } = original;
  const blank = new SimulatedDevice(table, { ...identity, uid }, MODELS[table.name]);
  const inputs = [...inputsOf(original, blank, samples, warn)].map(([name, value]) => {
    return { name, value, field: { ...blank.firmware.findInput(name)?.field, name } as Field };
  });
  blank.stop();
  const written = inputs.map(({ name, field, value }) => [name, writeValue(field, value)]);
  const unsupported = refusedGetters(original, samples);
  return {
    device: table.name,
    // An old Brick reports a longer UID than its address.
    uid: tryDecodeUid(identity.uid) === decodeUid(uid) ? identity.uid : uid,
    ...identityKeys(identity),
    unsupported: unsupported.length > 0 ? unsupported : undefined,
    "check-ranges": inputs.every(({ field, value }) => isAllowed(field, value)) ? undefined : false,
    inputs: written.length > 0 ? Object.fromEntries(written) : undefined,
  };
}

/** A device's own keys take plain text only; anything else goes under `identity`, which has escapes. */
function identityKeys({ connectedUid, position, hardwareVersion, firmwareVersion }: Identity): object {
  const isPlainParent = /^[a-z\d]+$/i.test(connectedUid);
  const isPlainPosition = /^[a-z\d]$/.test(position);
  return {
    "connected-uid": isPlainParent ? connectedUid : undefined,
    position: isPlainPosition ? position : undefined,
    identity: {
      "connected-uid": isPlainParent ? undefined : writeText(connectedUid),
      position: isPlainPosition ? undefined : writeText(position),
      "hardware-version": hardwareVersion.join("."),
      "firmware-version": firmwareVersion.join("."),
    },
  };
}

function inputsOf(
  original: Original,
  blank: SimulatedDevice,
  samples: readonly Sample[],
  warn: Warn,
): Map<string, Value> {
  const { uid, table, exchanges } = original;
  try {
    const bus = table.name === ONE_WIRE ? busInputs(uid, samples, warn) : [];
    return new Map([...bus, ...twinInputs(blank, exchanges)]);
  } catch (error) {
    warn(`the twin lacks the readings of ${uid}: ${messageOf(error)}`);
    return new Map();
  }
}

/** The DS18B20 sensors that were read, in place of the one that the simulator has. */
function busInputs(uid: string, samples: readonly Sample[], warn: Warn): [string, Value][] {
  const sensors = samples.flatMap(({ source, value }): [string, Value][] => {
    if (!source || !ONE_WIRE_ID.test(source.reading.id)) return [];
    const rom = source.reading.id.split("-")[1];
    return [[`ds18b20.temperature.${rom}`, value === undefined ? BROKEN : 16 * Number(value)]];
  });
  if (sensors.length === 0) warn(`the twin of ${uid} has an empty bus; its sensors are read only if it is named`);
  return [["sensors", 0], ...sensors];
}

/**
 * The getters that a reading needed and that gave no answer. While a reading's condition is unmet, its own
 * getter is not waited for, so that one counts only if the firmware is too old for it.
 */
function refusedGetters({ identity, table, exchanges }: Original, samples: readonly Sample[]): string[] {
  const isTooNew = (getter: string): boolean => {
    const since = findOperation(table.functions, getter)?.message.sinceFirmware ?? "0";
    return since.localeCompare(identity.firmwareVersion.join("."), "en", { numeric: true }) > 0;
  };
  const needed = samples.flatMap(({ source }) => {
    if (!source || ONE_WIRE_ID.test(source.reading.id)) return [];
    const conditions = gettersIn([source.reading.validIf, source.reading.requires]);
    const all = gettersIn(source.reading);
    return conditions.length === 0 ? all : [...conditions, ...all.filter(isTooNew)];
  });
  return [...new Set(needed)].filter((getter) => !exchanges.some(({ name }) => name === getter));
}

function gettersIn(part: unknown): string[] {
  if (typeof part !== "object" || part === null) return [];
  return Object.entries(part).flatMap(([key, value]) => (key === "call" ? [value[0]] : gettersIn(value)));
}
