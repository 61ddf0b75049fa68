// Values as Python spells them, which is how the Shell bindings print them.
import { hexEscape } from "../protocol/errors.ts";

const NAMED: Readonly<Record<string, string>> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

/** Writes Latin-1 text in printable ASCII, or escapes only the characters given. */
export function escapeText(text: string, escaped = /[^ -[\]-~]/g): string {
  return text.replace(escaped, (char) => NAMED[char] ?? hexEscape(char));
}

/** Python's `repr` of a double: the shortest digits, with an exponent below 1e-4 and from 1e16. */
export function formatFloat(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0.0";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return value.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  return Number.isInteger(value) ? `${value}.0` : String(value);
}
