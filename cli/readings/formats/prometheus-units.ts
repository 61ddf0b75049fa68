// Prometheus wants base units, named at the end of the metric.

export interface BaseUnit {
  readonly suffix: string;
  /** How many of the base unit make one of the reading's unit, unless they are the same. */
  readonly factor?: number;
}

/** By the unit of a reading. A test fails for a reading whose unit is missing here. */
export const BASE_UNITS: Readonly<Record<string, BaseUnit>> = {
  "": { suffix: "" },
  "%": { suffix: "ratio", factor: 1e-2 },
  ppm: { suffix: "ratio", factor: 1e-6 },
  "°C": { suffix: "celsius" },
  K: { suffix: "kelvin" },
  hPa: { suffix: "pascals", factor: 100 },
  s: { suffix: "seconds" },
  "1/s": { suffix: "per_second" },
  Hz: { suffix: "hertz" },
  m: { suffix: "meters" },
  mm: { suffix: "meters", factor: 1e-3 },
  "m/s": { suffix: "meters_per_second" },
  "km/h": { suffix: "meters_per_second", factor: 1 / 3.6 },
  "m/s²": { suffix: "meters_per_second_squared" },
  gₙ: { suffix: "meters_per_second_squared", factor: 9.80665 },
  "°": { suffix: "degrees" },
  "°/s": { suffix: "degrees_per_second" },
  g: { suffix: "grams" },
  "μg/m³": { suffix: "grams_per_cubic_meter", factor: 1e-6 },
  "1/m³": { suffix: "per_cubic_meter" },
  V: { suffix: "volts" },
  A: { suffix: "amperes" },
  W: { suffix: "watts" },
  VA: { suffix: "volt_amperes" },
  var: { suffix: "volt_amperes_reactive" },
  Wh: { suffix: "joules", factor: 3600 },
  μT: { suffix: "teslas", factor: 1e-6 },
  lx: { suffix: "lux" },
  "W/m²": { suffix: "watts_per_square_meter" },
  dB: { suffix: "decibels" },
};

/** More than a 32-bit value has, and fewer than show the rounding error of a product. */
const SIGNIFICANT_DIGITS = 12;

export function toBaseUnit(value: number | bigint, { factor }: BaseUnit): number | bigint {
  if (factor === undefined) return value;
  return Number((Number(value) * factor).toPrecision(SIGNIFICANT_DIGITS));
}
