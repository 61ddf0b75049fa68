import { realpathSync } from "node:fs";
import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { type Place, rewriteMarks } from "./rewrite-marks.ts";

const PLAIN = /^[A-Za-z\d]+$/;
/** What can make bash, which is `/bin/sh` on some systems, take a word as arithmetic. */
const ARITHMETIC = /\(\(|\$\[|\[\[|\]\+?=|\$\{[#!]?\w+(\[|:[^-=+?])|\b(let|declare|typeset)\b/;
/** Arithmetic runs the commands in a subscript, even one that comes from a variable. Dash has no subscripts. */
const SUBSCRIPT_COMMAND = /^[^[]*\[.*(\$[({]|`)/s;

/** Shell source, or text that the shell must never parse. */
export type Piece = string | { readonly text: string };

export interface Script {
  readonly source: string;
  readonly env: Readonly<Record<string, string>>;
}

/**
 * Joins pieces into a command for `/bin/sh`. Letters and digits are pasted, so that they can be part of a name. Any
 * other text goes into the environment and never into the source, so a misjudged quoting cannot make it run.
 */
export function buildScript(pieces: readonly Piece[], shell = "/bin/sh"): Script {
  const numbers = new Map<string, number>();
  const markFor = (text: string): string => {
    if (!numbers.has(text)) numbers.set(text, numbers.size);
    return `\0${numbers.get(text)}\0`;
  };
  // No shell variable can hold a zero byte.
  const clean = pieces.map((piece) => (typeof piece === "string" ? piece : { text: piece.text.replaceAll("\0", "") }));
  const outline = clean.map((piece) => (typeof piece === "string" ? checkSource(piece) : markFor(piece.text))).join("");
  const texts = [...numbers.keys()];
  if (texts.length === 0) return { source: outline, env: {} };
  const allText = clean.map((piece) => (typeof piece === "string" ? "" : piece.text)).join("");
  if (SUBSCRIPT_COMMAND.test(allText) && ARITHMETIC.test(outline) && !isPlainShell(shell)) {
    throw refusal(allText, "arithmetic in the command could run what follows its [");
  }
  const env: Record<string, string> = {};
  const source = rewriteMarks(outline, {
    pasted: (number) => (PLAIN.test(texts[number] as string) ? texts[number] : undefined),
    reference(number, place) {
      const name = `TINKERFORGE_TEXT_${number}`;
      const text = texts[number] as string;
      env[name] = text;
      return referenceTo(name, text, place);
    },
  });
  return { source, env };
}

function referenceTo(name: string, text: string, place: Place): string {
  if (place === "single") return `'"$${name}"'`;
  // This form is one word outside quotes, inside double quotes and in a here-document.
  if (place === "word") return `\${${name}+"$${name}"}`;
  if (place !== "arithmetic") throw refusal(text, place.obstacle);
  if (/^[+-]?\d+$/.test(text.trim())) return `\${${name}}`;
  throw refusal(text, "it is no number, and its placeholder stands in arithmetic");
}

function checkSource(source: string): string {
  if (source.includes("\0")) throw new TinkerforgeError("other", "a command cannot hold a zero byte");
  return source;
}

function refusal(text: string, cause: string): TinkerforgeError {
  return new TinkerforgeError("other", `cannot pass on the text ${quote(text)}: ${cause}`);
}

/** Whether it is known to run nothing in a subscript. */
function isPlainShell(path: string): boolean {
  return process.platform !== "win32" && /\/(dash|busybox)$/.test(realpathSync(path));
}
