import { quote, TinkerforgeError } from "../protocol/errors.ts";
import type { Field } from "../protocol/table.ts";
import { type FormatSpec, parseFormatSpec } from "./format-spec.ts";

export type Template = readonly (string | Placeholder)[];

export interface Placeholder {
  readonly name: string;
  readonly fieldIndex: number;
  /** An item of an array, a character of a text, or one after the other. */
  readonly indexes: readonly number[];
  readonly conversion?: string;
  /** A format that holds placeholders itself is known only with the values. */
  readonly spec?: FormatSpec | Template;
}

const TOKEN = /\{\{|\}\}|\{([^{}:]*:[^{}]*(?:\{[^{}]*\}[^{}]*)*|[^{}]*)\}|[{}]|[^{}]+/g;
const PLACEHOLDER = /^((?:\[\d+\])*)(?:!([sra]))?(?::(.*))?$/s;

/** Splits a command into literal text and placeholders, by the rules of Python's `str.format`. */
export function parseTemplate(command: string, fields: readonly Field[]): Template {
  return [...command.matchAll(TOKEN)].map(([token, inner]) => {
    if (inner !== undefined) return parsePlaceholder(inner, fields);
    if (token === "{" || token === "}") {
      throw new TinkerforgeError("other", `has a lone ${token}; write ${token}${token} for a literal brace`);
    }
    return token === "{{" || token === "}}" ? token.charAt(0) : token;
  });
}

function parsePlaceholder(text: string, fields: readonly Field[]): Placeholder {
  // The key of a reading has a dot, which otherwise starts an attribute.
  const dotted = (/^[^[!:]*/.exec(text) as RegExpExecArray)[0];
  const name = fields.some((field) => field.name === dotted.replaceAll("_", "-"))
    ? dotted
    : (dotted.split(".")[0] as string);
  const shown = quote(`{${text}}`);
  const known = (): string =>
    `the placeholders here are: ${fields.map((field) => `{${field.name}}`).join(" ") || "none"}`;
  if (/^\d*$/.test(name)) throw new TinkerforgeError("other", `${shown} has no key; ${known()}`);
  const fieldIndex = fields.findIndex((field) => field.name === name.replaceAll("_", "-"));
  if (fieldIndex < 0) {
    const advice = `${known()}. Write {{ and }} for literal braces`;
    throw new TinkerforgeError("placeholder", `invalid placeholder ${quote(`{${name}}`)}; ${advice}`);
  }
  if (/^[^!:]*\./.test(text.slice(name.length)))
    throw new TinkerforgeError("other", `${shown}: attributes of a value are not supported`);
  const match = PLACEHOLDER.exec(text.slice(name.length));
  if (!match) throw new TinkerforgeError("other", `${shown} is not of the form {key[index]!s:format}`);
  const [, indexes = "", conversion, spec] = match;
  return {
    name,
    fieldIndex,
    indexes: (indexes.match(/\d+/g) ?? []).map(Number),
    conversion,
    spec: spec ? (spec.includes("{") ? parseTemplate(spec, fields) : parseFormatSpec(spec)) : undefined,
  };
}
