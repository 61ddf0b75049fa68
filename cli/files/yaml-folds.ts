// The YAML library reads about 1 MB in seconds. Most of a large file is one section of independent entries, so their
// values are blanked before it sees them, and each is parsed when it is needed.

export type Span = readonly [start: number, end: number];

const GAP = /(?:\s|#.*(?!.))*/y;
const KEY = /(?:"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|[^\s"'{}[\],&*!?#:<][^\n:{}[\],#]*) *:/y;
const TWO_LEVELS = /\{[^{}]*(?:\{[^{}]*\}[^{}]*)*\}/y;
/** An anchor, alias or tag ties a value to the rest of the file. */
const TIE = /[&*!](?<=[\s,:[{].)\S/;

/** Where the section's values seem to be. This is a guess from the layout, which the parser has to confirm. */
export function findFolds(text: string, section: string): Span[] {
  const head = new RegExp(`(?:^|[{,] *|^[ \\t]+(?=["']))["']?${section}["']? *:`, "im").exec(text);
  if (!head) return [];
  const first = endOf(GAP, text, head.index + head[0].length) as number;
  const spans = text[first] === "{" ? flowValues(text, first + 1) : blockValues(text, first);
  return spans.filter(([start, end]) => end - start > 3 && !isTied(text.slice(start, end)));
}

/** Puts an empty mapping of the same length in each span, so that offsets stay true. */
export function blankFolds(text: string, spans: readonly Span[]): string {
  const parts = spans.map(([start, end], index) => {
    const blank = (text[start] === "{" ? "{" : " {").padEnd(end - start - 1);
    return `${text.slice(spans[index - 1]?.[1] ?? 0, start)}${blank}}`;
  });
  return parts.join("") + text.slice(spans.at(-1)?.[1] ?? 0);
}

/** Where a sticky pattern ends that starts at `offset`. */
export function endOf(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

function isTied(value: string): boolean {
  // After a quotation mark, a # need not start a comment.
  return TIE.test(value) && TIE.test(value.replace(/^([^"'\n]*?) #.*/gm, "$1"));
}

function flowValues(text: string, first: number): Span[] {
  const spans: Span[] = [];
  const skip = (offset: number): number => endOf(GAP, text, offset) as number;
  for (let offset = first; ; ) {
    const colon = endOf(KEY, text, skip(offset));
    const end = colon && endOf(TWO_LEVELS, text, skip(colon));
    if (!colon || !end) return spans;
    spans.push([skip(colon), end]);
    if (text[skip(end)] !== ",") return spans;
    offset = skip(end) + 1;
  }
}

function blockValues(text: string, first: number): Span[] {
  const spans: Span[] = [];
  const indentAt = (offset: number): number => offset - text.lastIndexOf("\n", offset) - 1;
  const indent = indentAt(first);
  const nextEntry = new RegExp(`\\n {0,${indent}}(?=[^\\s#}])`, "g");
  for (let offset = first; indent > 0 && offset < text.length && indentAt(offset) === indent; ) {
    nextEntry.lastIndex = offset;
    const next = nextEntry.exec(text);
    const colon = endOf(KEY, text, offset);
    const end = next?.index ?? text.length;
    if (colon && /\s/.test(text[colon] ?? "")) spans.push([colon, end]);
    offset = end + (next?.[0].length ?? 0);
  }
  return spans;
}
