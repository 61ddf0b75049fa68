// Numbers as people write them in files and options.
import { quote, TinkerforgeError } from "../protocol/errors.ts";

const MS_PER_UNIT: Readonly<Record<string, number>> = {
  ms: 1,
  s: 1000,
  "": 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
};
const THOUSANDS = /^\s*[+\u2212-]?[1-9]\d{0,2}(,\d{3})+\s*$/;
const MAX_DURATION_MS = 24 * 3_600_000;

/** A decimal number, with a point or a comma. One such as 1,200 is refused, since it could be either. */
export function parseDecimal(text: string): number {
  if (THOUSANDS.test(text)) throw ambiguousComma(text);
  const plain = text.trim().replace(",", ".").replace("\u2212", "-");
  if (text.length > 100 || !/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?$/i.test(plain)) {
    throw new TinkerforgeError("syntax", `${quote(text)} is not a number`);
  }
  return Number(plain);
}

/** Such as `500ms`, `2s` or `1.5min`; a bare number is seconds. */
export function parseDurationMs(text: string): number {
  const [, amount, unit = ""] = /^([\d.,+-]+)\s*([a-z]*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (!amount || !Object.hasOwn(MS_PER_UNIT, unit)) {
    throw new TinkerforgeError("syntax", `${quote(text)} is not a time such as 500ms, 2s or 1.5min`);
  }
  if (THOUSANDS.test(amount)) throw ambiguousComma(text);
  const durationMs = parseDecimal(amount) * (MS_PER_UNIT[unit] as number);
  if (durationMs < 0 || durationMs > MAX_DURATION_MS) {
    throw new TinkerforgeError("invalidParameter", `${quote(text)} is outside 0 to 24 hours`);
  }
  return durationMs;
}

/** A stored file has to open, so there a comma is a decimal point. `YamlFile.doubts` tells where that is a guess. */
export function withDecimalPoint(text: string): string {
  return text.replace(",", ".");
}

export function parseStoredDecimal(text: string): number {
  return parseDecimal(withDecimalPoint(text));
}

/** Nobody times a stored file in microseconds, so there `2,000ms` is two seconds. */
export function withoutComma(time: string): string {
  const isThousands = /ms$/i.test(time) && THOUSANDS.test(time.slice(0, -2));
  return isThousands ? time.replaceAll(",", "") : withDecimalPoint(time);
}

export function parseStoredDurationMs(text: string): number {
  return parseDurationMs(withoutComma(text));
}

function ambiguousComma(text: string): TinkerforgeError {
  const advice = `write ${text.trim().replaceAll(",", "")}, or use a point`;
  return new TinkerforgeError("syntax", `the comma in ${quote(text)} could mark thousands or decimals; ${advice}`);
}

/** Returns `value`, or throws the error for a value out of range. */
export function checkRange(value: number, min: number, max: number, unit = ""): number {
  if (value >= min && value <= max) return value;
  throw new TinkerforgeError("invalidParameter", `${value}${unit} is outside ${min} to ${max}${unit}`);
}

export function parseWhole(text: string, min: number, max: number): number {
  const value = /^\s*0x[\da-f]+\s*$/i.test(text) ? Number(text) : parseDecimal(text);
  if (!Number.isInteger(value)) throw new TinkerforgeError("syntax", `${quote(text)} is not a whole number`);
  return checkRange(value, min, max);
}

/** `5` or `5-8`. */
export function parseSpan(span: string, min: number, max: number): [from: number, to: number] {
  const [, first = span, last = first] = /^(\d+)\s*[-–]\s*(\d+)$/.exec(span) ?? [];
  const from = parseWhole(first, min, max);
  const to = parseWhole(last, min, max);
  if (from > to) throw new TinkerforgeError("syntax", `${quote(span)} runs backwards`);
  return [from, to];
}
