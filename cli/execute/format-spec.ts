// Python's format specification mini-language.
import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { formatDecimal } from "./decimal.ts";

export interface FormatSpec {
  readonly source: string;
  readonly fill?: string;
  readonly align?: string;
  readonly sign?: string;
  readonly hidesNegativeZero: boolean;
  readonly isAlternate: boolean;
  readonly isZeroPadded: boolean;
  readonly width: number;
  readonly grouping?: string;
  readonly precision?: number;
  readonly type: string;
}

const SPEC = /^(?:(.)?([<>=^]))?([-+ ])?(z)?(#)?(0)?(\d{1,4})?([,_])?(?:\.(\d{1,3}))?([bcdeEfFgGnosxX%])?$/su;
const RADIXES: Readonly<Record<string, number>> = { "": 10, d: 10, n: 10, b: 2, o: 8, x: 16, X: 16 };

export function parseFormatSpec(source: string): FormatSpec {
  const match = SPEC.exec(source);
  if (!match) throw new TinkerforgeError("other", `${quote(source)} is no valid format, such as 05d, >6 or .1f`);
  const [, fill, align, sign, z, hash, zero, width = 0, grouping, precision, type = ""] = match;
  const flags = { hidesNegativeZero: !!z, isAlternate: !!hash, isZeroPadded: !!zero };
  return {
    source,
    fill,
    align,
    sign,
    ...flags,
    width: Number(width),
    grouping,
    precision: precision ? Number(precision) : undefined,
    type,
  };
}

/** What goes before and after a text, which the caller has cut to the precision. */
export function paddingFor(text: string, spec: FormatSpec): [before: string, after: string] {
  const isNumeric = spec.sign || spec.isAlternate || spec.hidesNegativeZero || spec.grouping || spec.align === "=";
  if (isNumeric || (spec.type !== "" && spec.type !== "s")) throw mismatch(spec, `the text ${quote(text)}`);
  return margins([...text].length, spec, spec.align ?? "<");
}

export function formatInteger(value: bigint, spec: FormatSpec): string {
  const { type, grouping } = spec;
  if (/[eEfFgG%]/.test(type)) return formatReal(Number(value), spec);
  const radix = RADIXES[type];
  const isPlain = spec.precision === undefined && !spec.hidesNegativeZero;
  if (type === "c" && isPlain && value >= 0 && value <= 0x10ffff && !spec.sign && !spec.isAlternate && !grouping) {
    return pad("", String.fromCodePoint(Number(value)), spec, ">");
  }
  if (!radix || !isPlain || (grouping === "," && radix !== 10) || (grouping && type === "n")) {
    throw mismatch(spec, `the integer ${value}`);
  }
  const prefix = spec.isAlternate && radix !== 10 ? `0${type}` : "";
  const digits = (value < 0 ? -value : value).toString(radix);
  return layOutNumber(
    signOf(value < 0, spec) + prefix,
    type === "X" ? digits.toUpperCase() : digits,
    "",
    spec,
    radix === 10 ? 3 : 4,
  );
}

export function formatReal(value: number, spec: FormatSpec): string {
  if (/[bcdosxX]/.test(spec.type) || (spec.grouping && spec.type === "n")) throw mismatch(spec, `the float ${value}`);
  const text = formatDecimal(Math.abs(value), spec.type, spec.precision, spec.isAlternate);
  const isHiddenZero = spec.hidesNegativeZero && Number.parseFloat(text) === 0;
  const isNegative = (value < 0 || Object.is(value, -0)) && !isHiddenZero;
  const whole = (/^\d*/.exec(text) as RegExpExecArray)[0];
  return layOutNumber(signOf(isNegative, spec), whole, text.slice(whole.length), spec, 3);
}

function signOf(isNegative: boolean, { sign = "-" }: FormatSpec): string {
  return isNegative ? "-" : sign.replace("-", "");
}

function layOutNumber(prefix: string, digits: string, tail: string, spec: FormatSpec, groupSize: number): string {
  const align = spec.align ?? (spec.isZeroPadded ? "=" : ">");
  const group = (text: string): string =>
    spec.grouping ? text.replace(new RegExp(`(?<=.)(?=(.{${groupSize}})+$)`, "g"), spec.grouping) : text;
  let whole = digits;
  // Padding zeros are grouped like the other digits.
  if (spec.grouping && digits !== "" && align === "=" && fillOf(spec) === "0") {
    const room = spec.width - prefix.length - tail.length;
    whole = whole.padStart(room - Math.floor((room - 1) / (groupSize + 1)), "0");
  }
  return pad(prefix, group(whole) + tail, spec, align);
}

function fillOf({ fill, isZeroPadded }: FormatSpec): string {
  return fill ?? (isZeroPadded ? "0" : " ");
}

function pad(prefix: string, body: string, spec: FormatSpec, defaultAlign: string): string {
  const align = spec.align ?? defaultAlign;
  const [before, after] = margins(prefix.length + [...body].length, spec, align);
  return align === "=" ? prefix + before + body : before + prefix + body + after;
}

function margins(length: number, spec: FormatSpec, align: string): [string, string] {
  const room = Math.max(0, spec.width - length);
  const before = align === "<" ? 0 : align === "^" ? Math.floor(room / 2) : room;
  return [fillOf(spec).repeat(before), fillOf(spec).repeat(room - before)];
}

function mismatch({ source }: FormatSpec, subject: string): TinkerforgeError {
  return new TinkerforgeError("other", `the format ${quote(source)} does not apply to ${subject}`);
}
