import { messageOf } from "../../protocol/errors.ts";
import type { Identity } from "../../protocol/identity.ts";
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
  const unsupported = [...(original.unsupported ?? [])];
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
  if (sensors.length === 0)
    warn(`the twin of ${uid} has no sensor on its bus: there is none, or the Bricklet was not named`);
  return [["sensors", 0], ...sensors];
}
