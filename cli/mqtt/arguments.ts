import { integerLiteral } from "../grammar/literals.ts";
import { quote, within } from "../protocol/errors.ts";
import { type Field, isArrayField, type Scalar, type Value } from "../protocol/table.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import { fitToWire } from "../protocol/wire-types.ts";
import { type Json, JsonObject } from "./json.ts";
import { snakeCase, symbolsOf } from "./names.ts";

/** One value for each field, from the members of a request. All are checked before anything is sent. */
export function readArguments(fields: readonly Field[], members: JsonObject): Value[] {
  const names = fields.map(({ name }) => snakeCase(name));
  const missing = names.filter((name) => members.get(name) === undefined);
  if (missing.length > 0)
    throw new Error(`missing ${missing.length > 1 ? "arguments" : "argument"} ${missing.join(", ")}`);
  return names.map((name, index) =>
    within(`argument ${name}`, () => readValue(fields[index] as Field, members.get(name) as Json)),
  );
}

function readValue(field: Field, json: Json): Value {
  if (isArrayField(field)) return readList(field, json);
  if (typeof json !== "string") return readScalar(field, json);
  const symbols = symbolsOf(field);
  const symbol = symbols.get(json);
  if (symbol !== undefined) return symbol;
  try {
    return readScalar(field, json);
  } catch (error) {
    if (symbols.size === 0 || integerLiteral(json) !== undefined) throw error;
    throw unknownName("symbol", json, symbols.keys());
  }
}

function readList(field: Field & { length: number }, json: Json): Scalar[] {
  const { length, isStream } = field;
  if (!Array.isArray(json) || (isStream ? json.length > length : json.length !== length)) {
    throw mismatch(`a list of ${isStream ? "at most " : ""}${length} items`, json);
  }
  return json.map((item, index) =>
    within(`item ${index}`, () => {
      if (field.type === "char" && typeof item !== "string") throw mismatch("one character", item);
      return readScalar(field, item);
    }),
  );
}

function readScalar({ type }: Field, json: Json): Scalar {
  if (type === "bool") {
    if (typeof json === "boolean") return json;
    throw mismatch("true or false", json);
  }
  if (type === "string" || type === "char") {
    const text = fitToWire(type, readText(json)) as string;
    if (type === "char" && text.length !== 1) throw mismatch("one character", json);
    return text;
  }
  if (type === "float") {
    if (typeof json === "number" || typeof json === "bigint") return fitToWire(type, Number(json));
    throw mismatch("a number", json);
  }
  const integer = typeof json === "string" ? integerLiteral(json) : json;
  if (typeof integer !== "bigint") throw mismatch("an integer", json);
  return fitToWire(type, integer);
}

function readText(json: Json): string {
  if (typeof json === "string") return json;
  if (!Array.isArray(json)) throw mismatch("a string", json);
  const readCharacter = (item: Json): string => {
    if (typeof item === "string" && item.length === 1) return item;
    if (typeof item === "bigint" && item >= 0n && item <= 255n) return String.fromCharCode(Number(item));
    throw mismatch("characters or codes from 0 to 255", item);
  };
  return json.map(readCharacter).join("");
}

function mismatch(wanted: string, json: Json): Error {
  return new Error(`needs ${wanted}, not ${describe(json)}`);
}

function describe(json: Json): string {
  if (json instanceof JsonObject) return "an object";
  if (Array.isArray(json)) return `a list of ${json.length}`;
  if (typeof json === "number") return "a number with a fraction or an exponent";
  return typeof json === "string" ? `the string ${quote(json)}` : quote(String(json));
}
