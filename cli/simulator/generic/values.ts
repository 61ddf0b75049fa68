// The values a device has before anything is set, from its spec alone.
import { type Field, isArray, isArrayField, type Quantity, type Scalar, type Value } from "../../protocol/table.ts";
import { fitToWire, integerBounds, isIntegerType } from "../../protocol/wire-types.ts";

/** A believable reading, by unit. */
const TYPICAL: Readonly<Record<string, number>> = {
  "°C": 23,
  K: 296,
  "%": 45,
  hPa: 1013,
  lx: 320,
  V: 5,
  A: 0.25,
  W: 1.25,
  m: 0.5,
  ppm: 420,
  dB: 45,
  Hz: 50,
  g: 250,
  "°": 45,
  Ω: 109,
  "g/m³": 0.00002,
};
/** How far a sensor is from its resting value at each callback period, in raw steps. */
const DRIFT = [0, 1, 2, 3, 2, 1, 0, -1, -2, -3, -2, -1];
/** The step of a float that has a range, such as a part of a quaternion. */
const FRACTION_STEP = 0.0001;
const STREAM_LENGTH = 8;
/** Where a sweep turns if the range is wider, as that of a float or a 64-bit counter is. */
const SWEEP_LIMIT = 2 ** 32;

/** A setting at power-up: its default, or else the allowed value nearest to zero. */
export function initialValue(field: Field): Value {
  return field.default ?? fill(field, 0, (quantity) => constant(field, quantity) ?? nearestAllowed(field, quantity, 0));
}

/** What a sensor reads at rest, by its unit and range. */
export function typicalValue(field: Field, fixedLength = STREAM_LENGTH): Value {
  return (
    field.default ??
    fill(
      field,
      fixedLength,
      (quantity) => constant(field, quantity) ?? nearestAllowed(field, quantity, typicalNumber(quantity)),
    )
  );
}

/** A sensor's reading after `step` callback periods. It is the same in every run. */
export function driftedValue(field: Field, resting: Value, step: number): Value {
  const stepSize = field.type === "float" && field.range ? FRACTION_STEP : 1;
  const drift = (DRIFT[step % DRIFT.length] as number) * stepSize;
  return move(field, resting, (rest) => rest + drift);
}

/** A reading between the bottom of its range at a `swing` of -1, its resting value at 0, and the top at 1. */
export function sweptValue(field: Field, resting: Value, swing: number): Value {
  return move(field, resting, (rest, quantity) => {
    const end = Number(nearestAllowed(field, quantity, Math.sign(swing) * SWEEP_LIMIT));
    const value = rest + Math.abs(swing) * (end - rest);
    return isIntegerType(field.type) ? Math.round(value) : value;
  });
}

/** Whether firmware would accept a value: within the documented range, or else one of its symbols. */
export function isAllowed(field: Field, value: Value): boolean {
  const allows = (quantity: Quantity, item: Scalar): boolean => {
    const { range } = quantity;
    if (item === quantity.default || range === "dynamic") return true;
    const bound = (limit: number | string): Scalar => (typeof item === "bigint" ? BigInt(limit) : limit);
    if (range) return range.some(([from, to]) => item >= bound(from) && item <= bound(to));
    const choices = Object.values(field.symbols?.values ?? {});
    // Wider types and groups with repeated values name flags or special cases, not all that is allowed.
    const isClosed =
      (field.type === "uint8" || field.type === "char") &&
      choices.length > 1 &&
      new Set(choices).size === choices.length;
    return !isClosed || choices.includes(item as number);
  };
  return isArray(value)
    ? value.every((item, index) => allows(field.items?.[index] ?? field, item))
    : allows(field, value);
}

function fill(field: Field, streamLength: number, item: (quantity: Quantity) => Scalar): Value {
  if (!isArrayField(field)) return item(field);
  const length = field.isStream ? Math.min(streamLength, field.length) : field.length;
  return Array.from({ length }, (_, index) => item(field.items?.[index] ?? field));
}

/** Changes each measured number of a value, within its range. */
function move(field: Field, resting: Value, change: (rest: number, quantity: Quantity) => number): Value {
  const moveItem = (item: Scalar, quantity: Quantity): Scalar =>
    constant(field, quantity) === undefined ? nearestAllowed(field, quantity, change(Number(item), quantity)) : item;
  if (field.default !== undefined) return resting;
  return isArray(resting)
    ? resting.map((item, index) => moveItem(item, field.items?.[index] ?? field))
    : moveItem(resting, field);
}

/** The value of something that is no measured number. */
function constant(field: Field, quantity: Quantity): Scalar | undefined {
  if (quantity.default !== undefined && !isArray(quantity.default)) return quantity.default;
  if (field.symbols) return Object.values(field.symbols.values)[0];
  if (field.type === "bool") return field.name === "success";
  if (field.type === "string") return "";
  if (field.type === "char") return Array.isArray(quantity.range) ? quantity.range[0][0] : "\0";
  return undefined;
}

function typicalNumber({ unit, scale, range }: Quantity): number {
  const typical = TYPICAL[unit ?? ""];
  const [from, to] = Array.isArray(range) ? range.at(-1).map(Number) : [];
  const middle = from !== undefined && to < 2 ** 16 ? Math.trunc((from + to) / 2) : 0;
  if (typical === undefined || scale === "dynamic") return middle;
  const raw = Math.round(scale ? (typical * scale[1]) / scale[0] : typical);
  return raw < from || raw > to ? middle : raw;
}

function nearestAllowed({ type }: Field, { range }: Quantity, wanted: number): Scalar {
  const bounds = isIntegerType(type) ? integerBounds(type) : [-Infinity, Infinity];
  const spans = typeof range === "object" ? range : [bounds];
  // A documented range may be wider than the type.
  const candidates = spans.map((span) => clamp(clamp(wanted, span), bounds));
  return fitToWire(
    type,
    candidates.reduce((best, each) => (Math.abs(each - wanted) < Math.abs(best - wanted) ? each : best)),
  );
}

function clamp(value: number, [from, to]: readonly (number | bigint | string)[]): number {
  return Math.min(Math.max(value, Number(from)), Number(to));
}
