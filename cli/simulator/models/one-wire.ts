import type { Hardware, Input, Model } from "../model.ts";
import { BROKEN, Ds18b20, romOf } from "./ds18b20.ts";

const STATUS = { ok: 0, noPresence: 2 };
const ROM = { read: 0x33, match: 0x55, skip: 0xcc };
const ROM_SIZE = 8;
const MAX_SENSORS = 64;
const OWN_TEMPERATURE: Input["field"] = {
  type: "int32",
  unit: "°C",
  scale: [1, 16],
  range: [
    [-880, 2000],
    [BROKEN, BROKEN],
  ],
  symbols: { group: "", values: { unknown: BROKEN } },
};

/** Firmware 2.0.2 on a bus with one temperature sensor, or as many as a scenario says. */
export function oneWire({ timers }: Hardware): Model {
  let centidegrees = 2300;
  const createSensors = (count: number): Ds18b20[] =>
    Array.from({ length: count }, (_, index) => new Ds18b20(timers, romOf(index + 1), () => centidegrees));
  let sensors = createSensors(1);
  /** The bytes since the reset pulse, until they have chosen who listens. */
  let addressing: number[] | undefined;
  let listeners: Ds18b20[] = [];
  let romAnswer: number[] = [];

  const presence = (): number => (sensors.length > 0 ? STATUS.ok : STATUS.noPresence);
  const reset = (): void => {
    addressing = [];
    listeners = [];
    romAnswer = [];
    for (const sensor of sensors) sensor.reset();
  };
  const write = (byte: number): void => {
    for (const sensor of listeners) sensor.write(byte);
    if (!addressing) return;
    addressing.push(byte);
    const [command, ...rom] = addressing;
    if (command === ROM.match && rom.length < ROM_SIZE) return;
    if (command === ROM.read) romAnswer = [...(sensors[0]?.rom ?? [])];
    listeners = sensors.filter(
      (sensor) =>
        command === ROM.skip || command === ROM.read || (command === ROM.match && sensor.rom.join() === rom.join()),
    );
    addressing = undefined;
  };
  /** A ROM that is not on the bus yet joins it. */
  const sensorWith = (hex: string): Ds18b20 => {
    const rom = [...Buffer.from(hex, "hex")];
    const sensor =
      sensors.find((each) => each.rom.join() === rom.join()) ?? new Ds18b20(timers, rom, () => centidegrees);
    if (!sensors.includes(sensor) && sensors.length < MAX_SENSORS) sensors.push(sensor);
    return sensor;
  };

  return {
    handlers: {
      "search-bus": () => {
        reset();
        addressing = undefined;
        const found = sensors.toSorted((a, b) => (wireBits(a.rom) < wireBits(b.rom) ? -1 : 1));
        return [found.map(({ rom }) => Buffer.from(rom).readBigUInt64LE()), presence()];
      },
      "reset-bus": () => {
        reset();
        return [presence()];
      },
      write: (byte: number) => {
        write(byte);
        return [STATUS.ok];
      },
      // Where several answer, a zero wins.
      read: () => [romAnswer.shift() ?? listeners.reduce((byte, sensor) => byte & sensor.read(), 0xff), STATUS.ok],
      "write-command": (identifier: bigint, command: number) => {
        const rom = Buffer.alloc(ROM_SIZE);
        rom.writeBigUInt64LE(identifier);
        reset();
        [...(identifier === 0n ? [ROM.skip] : [ROM.match, ...rom]), command].forEach(write);
        // The firmware overwrites the status of the reset pulse, so an empty bus goes unnoticed.
        return [STATUS.ok];
      },
    },
    inputs: {
      temperature: {
        field: { type: "int16", unit: "°C", scale: [1, 100], range: [[-5500, 12500]] },
        apply(value: number) {
          centidegrees = value;
          for (const sensor of sensors) sensor.sixteenths = undefined;
        },
      },
      sensors: {
        field: { type: "uint8", range: [[0, MAX_SENSORS]] },
        apply(count: number) {
          sensors = createSensors(count);
          listeners = [];
        },
      },
      "ds18b20.temperature": {
        field: OWN_TEMPERATURE,
        channels: /^[\da-f]{16}$/,
        apply(sixteenths: number, hex) {
          for (const sensor of hex ? [sensorWith(hex)] : sensors) sensor.sixteenths = sixteenths;
        },
      },
    },
  };
}

/** The bits of a ROM in the order they are sent. A search takes the branch with 0 first. */
function wireBits(rom: readonly number[]): string {
  return rom.flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1)).join("");
}
