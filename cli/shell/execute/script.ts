import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import { type Position, quotingAtEnd } from "./quoting.ts";

const KEEPS_QUOTING = /^[^'"`\\$()#<\n]*$/;

/** Shell source, or text that the shell must never parse. */
export type Piece = string | { readonly text: string };

export interface Script {
  readonly source: string;
  readonly env: Readonly<Record<string, string>>;
}

/**
 * Joins pieces into a command for `/bin/sh`. Each text goes into the environment, and the source gets a reference
 * that expands to one word in the quoting around it. A misjudged quoting could garble the word, but never run it.
 */
export function buildScript(pieces: readonly Piece[]): Script {
  const names = new Map<string, string>();
  let source = "";
  // The source so far, with a plain character in place of each text.
  let outline = "";
  let position: Position | undefined;
  for (const [index, piece] of pieces.entries()) {
    if (typeof piece === "string") {
      source += piece;
      outline += piece;
      // Scanning again for each item of a long array would take quadratic time.
      if (!KEEPS_QUOTING.test(piece)) position = undefined;
      continue;
    }
    // No shell variable can hold a zero byte.
    const text = piece.text.replaceAll("\0", "");
    if (!names.has(text)) names.set(text, `TINKERFORGE_TEXT_${names.size}`);
    position ??= quotingAtEnd(outline);
    if (position.quoting === "literal-document") checkLiteral(text, source, sourceFrom(pieces, index + 1), position);
    source = appendText(source, position, text, names.get(text) as string);
    position = { ...position, dangling: undefined };
    outline += "_";
  }
  return { source, env: Object.fromEntries([...names].map(([text, name]) => [name, text])) };
}

function appendText(source: string, { quoting, dangling }: Position, text: string, name: string): string {
  if (quoting === "comment") return source;
  if (quoting === "single") return `${source}'"$${name}"'`;
  if (quoting === "arithmetic") {
    // Some shells evaluate a variable's content here, commands included.
    if (/^[+-]?\d+$/.test(text.trim())) return `${source}\${${name}}`;
    throw new TinkerforgeError("other", `the text ${quote(text)} is no number, so it cannot go into $(( ))`);
  }
  // Nothing expands here, so the text itself goes in.
  if (quoting === "literal-document") return source + text;
  // A `$` or backslash just before would act on the reference.
  const start = dangling
    ? source.slice(0, -1) + (dangling === "\\" && quoting === "none" ? "" : `\\${dangling}`)
    : source;
  // This form is one word both inside and outside double quotes.
  return start + (quoting === "document" ? `\${${name}}` : `\${${name}+"$${name}"}`);
}

/** Refuses text that could end a quoted here-document, alone or together with the source around it. */
function checkLiteral(text: string, before: string, after: string, { delimiter = "" }: Position): void {
  const start = (before.slice(before.lastIndexOf("\n") + 1) + text).replace(/^\t+/, "");
  const couldEnd = start === "" ? after.replace(/^\t+|\n.*/gs, "") === delimiter : delimiter.startsWith(start);
  if (!couldEnd && !text.includes("\n")) return;
  throw new TinkerforgeError(
    "other",
    `the text ${quote(text)} could end the here-document; write <<${delimiter} without quotes`,
  );
}

/** The shell source from `index` up to the next text. */
function sourceFrom(pieces: readonly Piece[], index: number): string {
  let source = "";
  for (let at = index; typeof pieces[at] === "string"; at++) source += pieces[at];
  return source;
}
