import { formatFloat } from "../execute/python-text.ts";
import { type Field, isArray, type Quantity, type Scalar } from "../protocol/table.ts";
import type { Settings } from "../session/settings.ts";
import { type Result, symbolFinder } from "./format-value.ts";

/** A number in its unit. It is text so that a 64-bit value keeps all its digits. */
export interface Measure {
  readonly amount: string;
  readonly unit: string;
}

/** Two more digits than tell neighbouring steps apart, for a scale that never comes out even. */
const GUARD_DIGITS = 2;

/**
 * A raw value in its unit; undefined if it has none, or its scale depends on a setting that the value does not carry.
 */
function measure({ unit, scale }: Quantity, type: Field["type"], raw: Scalar): Measure | undefined {
  if (
    scale === "dynamic" ||
    (unit === undefined && scale === undefined) ||
    typeof raw === "string" ||
    typeof raw === "boolean"
  ) {
    return undefined;
  }
  const [numerator, denominator] = scale ?? [1, 1];
  const amount =
    type === "float"
      ? formatFloat((Number(raw) * numerator) / denominator)
      : divide(BigInt(raw) * BigInt(numerator), denominator, numerator);
  return { amount, unit: unit ?? "" };
}

/** The measure of a value or of each of its items; undefined where the plain form stays, as for a symbol. */
export function measureField(
  field: Field,
  value: Result,
  settings: Settings,
): Measure | (Measure | undefined)[] | undefined {
  if (value === null) return undefined;
  if (!isArray(value)) {
    return symbolFinder(field, settings)?.(value) === undefined ? measure(field, field.type, value) : undefined;
  }
  const measures = value.map((item, index) => measure({ ...field, ...field.items?.[index] }, field.type, item));
  return measures.some(Boolean) ? measures : undefined;
}

/** The unit that all items have, if they have one in common. */
export function commonUnit(measures: readonly (Measure | undefined)[]): string | undefined {
  const unit = measures[0]?.unit;
  return measures.every((each) => each?.unit === unit) ? unit : undefined;
}

function divide(dividend: bigint, denominator: number, numerator: number): string {
  const isDecimal = /^10*$/.test(String(denominator));
  const places = isDecimal
    ? String(denominator).length - 1
    : Math.max(0, Math.ceil(Math.log10(denominator / numerator))) + GUARD_DIGITS;
  const size = dividend < 0 ? -dividend : dividend;
  const digits = ((2n * size * 10n ** BigInt(places) + BigInt(denominator)) / BigInt(2 * denominator))
    .toString()
    .padStart(places + 1, "0");
  const whole = digits.slice(0, digits.length - places);
  const fraction = digits.slice(digits.length - places).replace(/0+$/, "");
  return `${dividend < 0 ? "-" : ""}${whole}${fraction && `.${fraction}`}`;
}
