import { quote, TinkerforgeError, within } from "../protocol/errors.ts";
import { type Field, isArray, isArrayField, type Scalar, type Symbols, type Value } from "../protocol/table.ts";
import { UnknownNameError } from "../protocol/unknown-name.ts";
import { fitToWire, WIRE_TYPES } from "../protocol/wire-types.ts";
import type { Settings } from "../session/settings.ts";
import { unescapeText } from "./escapes.ts";
import { booleanLiteral, floatLiteral, integerLiteral } from "./literals.ts";

const EXPECTED: Partial<Record<Field["type"], string>> = {
  bool: "true or false",
  char: "a single character",
  float: "a number",
};

/** Reads one word for each field. All are read before any is checked against the wire, so syntax errors come first. */
export function parseArguments(fields: readonly Field[], words: readonly string[], settings: Settings): Value[] {
  if (words.length > fields.length) {
    const takes = fields.map(({ name }) => `<${name}>`).join(" ") || "none";
    throw new TinkerforgeError(
      "syntax",
      `unexpected argument ${quote(words[fields.length] as string)}; the function takes ${takes}`,
    );
  }
  if (words.length < fields.length) {
    const missing = fields.slice(words.length).map(({ name }) => `<${name}>`);
    throw new TinkerforgeError("syntax", `missing ${missing.join(" ")}; --help describes the arguments`);
  }
  const values = fields.map((field, index) =>
    within(`<${field.name}>`, () => checkRoom(field, parseValue(field, words[index] as string, settings))),
  );
  return fields.map((field, index) => within(`<${field.name}>`, () => fitValue(field, values[index] as Value)));
}

export function parseValue(field: Field, word: string, settings: Settings): Value {
  return isArrayField(field) ? parseArray(field, word, settings) : parseScalar(field, word, settings);
}

export function fitValue({ type }: Field, value: Value): Value {
  return isArray(value) ? value.map((item) => fitToWire(type, item)) : fitToWire(type, value);
}

function checkRoom({ type, length = 0 }: Field, value: Value): Value {
  const count = type === "string" ? [...(value as string)].length : 0;
  // The text is left out, as it may be a secret.
  if (count > length) throw new TinkerforgeError("syntax", `has ${count} characters, but there is room for ${length}`);
  return value;
}

function parseArray(field: Field & { length: number }, word: string, settings: Settings): Scalar[] {
  const { itemSeparator, arrayEllipsis } = settings;
  if (itemSeparator === "") {
    throw new TinkerforgeError("syntax", "an array cannot be split at an empty --item-separator");
  }
  if (field.isStream && word === "") throw new TinkerforgeError("syntax", "needs at least one item");
  const words = word.split(itemSeparator);
  const isPadded = !field.isStream && arrayEllipsis !== "" && words.at(-1) === arrayEllipsis;
  if (isPadded) words.pop();
  if (words.length > field.length) {
    throw new TinkerforgeError("syntax", `has ${words.length} items, but there is room for ${field.length}`);
  }
  const items = words.map((item) => parseScalar(field, item, settings));
  if (field.isStream || items.length === field.length) return items;
  if (isPadded) return items.concat(Array(field.length - items.length).fill(WIRE_TYPES[field.type as "char"].zero));
  const hint = arrayEllipsis && `; end it with ${quote(itemSeparator + arrayEllipsis)} to fill up with zeros`;
  throw new TinkerforgeError("syntax", `needs ${field.length} items, not ${items.length}${hint}`);
}

function parseScalar(field: Field, word: string, settings: Settings): Scalar {
  const symbols = settings.symbolicInput ? field.symbols : undefined;
  // A short symbol comes last: in `stopbits-1` or `baudrate-300` it is also a number.
  const value =
    symbolValue(symbols, word) ?? literal(field, word, settings) ?? symbolValue(symbols, `${symbols?.group}-${word}`);
  if (value !== undefined) return value;
  const problem = `${quote(word)} is not ${EXPECTED[field.type] ?? "an integer"}`;
  if (symbols) throw new UnknownNameError(`${problem} or a symbol`, word, Object.keys(symbols.values));
  throw new TinkerforgeError(
    "syntax",
    /^\s*[+-]?0\d+\s*$/.test(word) ? `${problem}; leave out leading zeros, or write 0o for octal` : problem,
  );
}

function symbolValue(symbols: Symbols | undefined, name: string): Scalar | undefined {
  return symbols && Object.hasOwn(symbols.values, name) ? symbols.values[name] : undefined;
}

function literal({ type }: Field, word: string, settings: Settings): Scalar | undefined {
  if (type === "bool") return booleanLiteral(word);
  if (type === "float") return floatLiteral(word);
  if (type !== "char" && type !== "string") return integerLiteral(word);
  const text = settings.escapedInput ? unescapeText(word) : word;
  return type === "string" || [...text].length === 1 ? text : undefined;
}
