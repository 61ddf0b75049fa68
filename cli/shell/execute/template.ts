import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Field } from "../../protocol/table.ts";
import { type FormatSpec, parseFormatSpec } from "./format-spec.ts";

export interface Placeholder {
  readonly fieldIndex: number;
  readonly itemIndex?: number;
  readonly conversion?: string;
  readonly spec?: FormatSpec;
}

const TOKEN = /\{\{|\}\}|\{([^{}]*)\}|[{}]|[^{}]+/g;
const PLACEHOLDER = /^([^.[!:]*)(?:\[(\d+)\])?(?:!([sra]))?(?::(.*))?$/s;

/** Splits a command into literal text and placeholders, by the rules of Python's `str.format`. */
export function parseTemplate(command: string, fields: readonly Field[]): (string | Placeholder)[] {
  return [...command.matchAll(TOKEN)].map(([token, inner]) => {
    if (inner !== undefined) return parsePlaceholder(inner, fields);
    if (token === "{" || token === "}") {
      throw new TinkerforgeError("other", `has a lone ${token}; write ${token}${token} for a literal brace`);
    }
    return token === "{{" || token === "}}" ? token.charAt(0) : token;
  });
}

function parsePlaceholder(text: string, fields: readonly Field[]): Placeholder {
  const name = (/^[^.[!:]*/.exec(text) as RegExpExecArray)[0];
  const known = fields.map((field) => `{${field.name}}`).join(" ") || "none";
  if (/^\d*$/.test(name)) {
    throw new TinkerforgeError("other", `{${text}} has no key; the placeholders here are: ${known}`);
  }
  const fieldIndex = fields.findIndex((field) => field.name === name.replaceAll("_", "-"));
  if (fieldIndex < 0) {
    const advice = `the placeholders here are: ${known}. Write {{ and }} for literal braces`;
    throw new TinkerforgeError("placeholder", `invalid placeholder ${quote(`{${name}}`)}; ${advice}`);
  }
  const match = PLACEHOLDER.exec(text);
  if (!match) throw new TinkerforgeError("other", `${quote(`{${text}}`)} is not of the form {key[index]!s:format}`);
  const [, , index, conversion, spec] = match;
  return {
    fieldIndex,
    itemIndex: index ? Number(index) : undefined,
    conversion,
    spec: spec ? parseFormatSpec(spec) : undefined,
  };
}
