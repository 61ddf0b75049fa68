// How a field's unit and scale read in Home Assistant, which allows each device class only some units.
import type { Sensor } from "../../cli/devices/entity.ts";
import type { Field } from "../../cli/protocol/table.ts";

type Measure = Pick<Sensor, "unit" | "deviceClass" | "stateClass" | "factor" | "decimals" | "options">;

interface Meaning {
  readonly unit: string;
  /** What the entity's name must hold. */
  readonly named?: RegExp;
  readonly deviceClass?: string;
  readonly stateClass?: string;
  /** A handier unit, and how many of it make one of the spec's. */
  readonly shownAs?: readonly [unit: string, factor: number];
}

// These units are spelt with the Greek letter, not the micro sign.
const MICROGRAMS = ["\u03bcg/m³", 1e6] as const;

/** The first that fits counts. */
const MEANINGS: readonly Meaning[] = [
  { unit: "°C", deviceClass: "temperature" },
  { unit: "°", named: /temperature/, deviceClass: "temperature", shownAs: ["°C", 1] },
  { unit: "%", named: /humidity/, deviceClass: "humidity" },
  { unit: "hPa", deviceClass: "atmospheric_pressure" },
  { unit: "lx", deviceClass: "illuminance" },
  { unit: "ppm", named: /co2/, deviceClass: "carbon_dioxide" },
  { unit: "V", deviceClass: "voltage" },
  { unit: "A", deviceClass: "current" },
  { unit: "W", deviceClass: "power" },
  { unit: "VA", deviceClass: "apparent_power" },
  { unit: "var", deviceClass: "reactive_power" },
  { unit: "Wh", deviceClass: "energy", stateClass: "total" },
  { unit: "Hz", deviceClass: "frequency" },
  { unit: "m", deviceClass: "distance" },
  { unit: "mm", named: /rain/, deviceClass: "precipitation", stateClass: "total_increasing" },
  { unit: "m/s", named: /wind|gust/, deviceClass: "wind_speed" },
  { unit: "m/s", deviceClass: "speed" },
  { unit: "km/h", deviceClass: "speed" },
  { unit: "g", deviceClass: "weight" },
  { unit: "dB", deviceClass: "sound_pressure" },
  { unit: "W/m²", deviceClass: "irradiance" },
  { unit: "g/m³", shownAs: MICROGRAMS },
  { unit: "T", shownAs: ["\u03bcT", 1e6] },
];

export function measureOf({ unit, scale, symbols }: Field, id: string): Measure {
  if (symbols) {
    const names = Object.entries(symbols.values).map(([name, raw]) => [raw, name.slice(symbols.group.length + 1)]);
    return { deviceClass: "enum", options: Object.fromEntries(names) };
  }
  const meaning = MEANINGS.find((each) => each.unit === unit && (each.named?.test(id) ?? true));
  const [shownUnit, perUnit] = meaning?.shownAs ?? [unit, 1];
  const [numerator, denominator] = typeof scale === "object" ? scale : [1, 1];
  const factor = (numerator * perUnit) / denominator;
  return {
    unit: shownUnit,
    deviceClass: meaning?.deviceClass,
    stateClass: meaning?.stateClass ?? "measurement",
    factor,
    decimals: Math.max(0, Math.ceil(-Math.log10(factor) - 1e-9)),
  };
}
