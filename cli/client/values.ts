// JavaScript values to the wire's and back.
import { TinkerforgeError, within } from "../protocol/errors.ts";
import { type Field, isArrayField, type Scalar, type Value } from "../protocol/table.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import { fitToWire } from "../protocol/wire-types.ts";
import { camelCase, resultSymbols, symbolNames } from "./names.ts";

/** Builds the check of one argument, which a caller in plain JavaScript may have got wrong. */
export function argumentReader(field: Field): (given: unknown) => Value {
  const symbols = field.symbols && symbolNames(field.symbols);
  const item = (given: unknown): Scalar => {
    const symbol =
      typeof given === "string"
        ? (symbols?.get(given) ?? symbols?.get(given.replace(`${field.symbols?.group}-`, "")))
        : undefined;
    if (symbol !== undefined || isPlain(field, given)) return fitToWire(field.type, symbol ?? (given as Scalar));
    if (symbols && typeof given === "string") throw unknownName("symbol", given, symbols.keys());
    throw new TinkerforgeError("syntax", `must be ${expected(field)}, not ${describe(given)}`);
  };
  const whole = isArrayField(field) ? (given: unknown) => itemsOf(field, given).map(item) : item;
  return (given) => within(camelCase(field.name), () => whole(given));
}

/** Builds the function that makes one object of a response or callback. */
export function resultMaker(fields: readonly Field[]): (values: readonly (Value | null)[]) => Record<string, unknown> {
  const columns = fields.map((field) => {
    const symbols = resultSymbols(field);
    const names = symbols.length > 0 ? new Map(symbols.map(([name, value]) => [String(value), name])) : undefined;
    return { key: camelCase(field.name), names };
  });
  return (values) => {
    const result: Record<string, unknown> = {};
    let index = 0;
    for (const { key, names } of columns) {
      const value = values[index++];
      result[key] = names?.get(String(value)) ?? value;
    }
    return result;
  };
}

function isPlain({ type, length = 0 }: Field, given: unknown): boolean {
  if (type === "bool") return typeof given === "boolean";
  if (type === "float") return typeof given === "number";
  if (type === "char") return typeof given === "string" && [...given].length === 1;
  if (type === "string") return typeof given === "string" && given.length <= length;
  return Number.isSafeInteger(given) || (typeof given === "bigint" && type.endsWith("64"));
}

function itemsOf({ type, length, isStream }: Field & { length: number }, given: unknown): unknown[] {
  const isList =
    typeof given === "string"
      ? type === "char"
      : typeof (given as ArrayLike<unknown> | null)?.length === "number" && typeof given === "object";
  if (!isList) throw new TinkerforgeError("syntax", `must be an array, not ${describe(given)}`);
  const list = given as ArrayLike<unknown>;
  if (isStream ? list.length <= length : list.length === length) return Array.from(list);
  throw new TinkerforgeError("syntax", `must have ${isStream ? "at most " : ""}${length} items, not ${list.length}`);
}

function expected({ type, length }: Field): string {
  const words: Partial<Record<Field["type"], string>> = {
    bool: "a boolean",
    float: "a number",
    char: "one character",
    string: `a string of up to ${length} characters`,
  };
  return words[type] ?? (type.endsWith("64") ? "a bigint or a safe integer" : "an integer");
}

/** Text is left out, as it may be a secret. */
function describe(given: unknown): string {
  if (typeof given === "string") return `a string of ${given.length}`;
  return typeof given === "number" || given === null || given === undefined ? String(given) : `of type ${typeof given}`;
}
