import { isDeepStrictEqual } from "node:util";
import { measureField } from "../../output/units.ts";
import { hexEscape } from "../../protocol/errors.ts";
import { type Field, isArray, type Scalar, type Value } from "../../protocol/table.ts";
import { DEFAULT_SETTINGS } from "../../session/settings.ts";
import { parseWritten } from "./scenario-values.ts";

/** The most that a 32-bit float needs. */
const FLOAT_DIGITS = 9;

/** The reverse of `parseWritten`: a symbol or a number with its unit if that is read back exactly, or else raw. */
export function writeValue(field: Field, value: Value): Value {
  if (isArray(value)) return value.map((item) => writeScalar({ ...field, length: undefined }, item));
  return writeScalar(field, value);
}

/** Escapes all that is not plain ASCII, so that no text can be trimmed, steer a terminal or be taken for an escape. */
export function writeText(text: string): string {
  return text.replace(/[^!-~]|\\/g, hexEscape);
}

function writeScalar(field: Field, value: Scalar): Scalar {
  if (field.type === "float") return writeFloat(value as number);
  const symbol = Object.entries(field.symbols?.values ?? {}).findLast(([, each]) => each === value)?.[0];
  const [measure] = [measureField(field, value, DEFAULT_SETTINGS)].flat();
  const word = symbol ?? (measure?.unit ? `${measure.amount} ${measure.unit}` : undefined);
  if (word !== undefined && isReadBack(field, word, value)) return word;
  return typeof value === "string" ? writeText(value) : value;
}

function isReadBack(field: Field, word: string, value: Scalar): boolean {
  try {
    return isDeepStrictEqual(parseWritten(field, word, false), value);
  } catch {
    return false;
  }
}

/** The fewest digits that give the same 32 bits. */
function writeFloat(value: number): number | string {
  if (!Number.isFinite(value)) return String(value);
  for (let digits = 1; digits < FLOAT_DIGITS; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return Number(value.toPrecision(FLOAT_DIGITS));
}
