// DS18B20 sensors on a One Wire Bricklet. Reading them occupies the bus, so it is done only for a Bricklet that is named.

import { pause } from "../connection/pause.ts";
import type { RemoteDevice } from "../connection/remote-device.ts";
import type { Sensor } from "../devices/entity.ts";
import { crc8 } from "../devices/one-wire-crc.ts";
import { type Measurement, UNKNOWN } from "./round.ts";
import { perform } from "./sampler.ts";

export const ONE_WIRE = "one-wire-bricklet";
/** The sensor's ROM in the order of its bytes, family code first. */
export const ONE_WIRE_ID = /^temperature-28[\da-f]{14}$/;

const FAMILY = 0x28n;
const ALL_SENSORS = 0n;
const CONVERT = 0x44;
const READ_SCRATCHPAD = 0xbe;
const SCRATCHPAD_SIZE = 9;
const STATUS_OK = 0;
/** At the highest resolution. */
const CONVERSION_MS = 750;
const POWER_ON_SIXTEENTHS = 85 * 16;
const POWER_ON_BYTE_6 = 0x0c;

/** Converts on all sensors at once, and then reads each. `isWanted` chooses by the reading's ID. */
export async function readOneWire(
  remote: RemoteDevice,
  isWanted: (id: string) => boolean,
): Promise<[Sensor, Measurement][]> {
  const [found] = await perform(remote, ["search-bus"]);
  const roms = (found as bigint[]).filter((rom) => (rom & 0xffn) === FAMILY && isWanted(sensorOf(rom).id));
  if (roms.length === 0) return [];
  const [status] = await perform(remote, ["write-command", ALL_SENSORS, CONVERT]);
  await pause(CONVERSION_MS, remote.waitOptions.signal);
  const results: [Sensor, Measurement][] = [];
  for (const rom of roms) results.push([sensorOf(rom), status === STATUS_OK ? await readSensor(remote, rom) : UNKNOWN]);
  return results;
}

function sensorOf(rom: bigint): Sensor {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(rom);
  const hex = bytes.toString("hex");
  const read = { call: ["read"] as const, field: 0 };
  return { platform: "sensor", id: `temperature-${hex}`, name: `Temperature ${hex}`, read, unit: "°C" };
}

async function readSensor(remote: RemoteDevice, rom: bigint): Promise<Measurement> {
  await perform(remote, ["write-command", rom, READ_SCRATCHPAD]);
  const scratchpad = Buffer.alloc(SCRATCHPAD_SIZE);
  for (let index = 0; index < SCRATCHPAD_SIZE; index++) {
    const [byte, status] = await perform(remote, ["read"]);
    if (status !== STATUS_OK) return UNKNOWN;
    scratchpad[index] = byte as number;
  }
  return decodeScratchpad(scratchpad);
}

export function decodeScratchpad(scratchpad: Buffer): Measurement {
  // A shorted bus reads as zeros, whose checksum is right.
  if (crc8(scratchpad) !== 0 || scratchpad.every((byte) => byte === 0)) return UNKNOWN;
  const unusedBits = 3 - ((scratchpad.readUInt8(4) >> 5) & 3);
  const sixteenths = (scratchpad.readInt16LE(0) >> unusedBits) << unusedBits;
  // A sensor that has lost power since the conversion says 85 °C. Byte 6 tells that from a measured 85 °C.
  if (sixteenths === POWER_ON_SIXTEENTHS && scratchpad[6] === POWER_ON_BYTE_6) return UNKNOWN;
  return { value: sixteenths / 16, decimals: 4 };
}
