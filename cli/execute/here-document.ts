/** A here-document that has been announced, and whose body starts after the line. */
export interface HereDocument {
  /** The word after `<<`, as it was written. */
  readonly word: string;
  readonly delimiter: string;
  /** Its word has quotes, so nothing in the body expands. */
  readonly isLiteral: boolean;
  readonly stripsTabs: boolean;
}

const OPERATOR = /(<<(-?)[ \t]*)((?:'[^']*'|"(?:[^"\\]|\\.)*"|\\.|[^ \t\n;&|<>()'"\\])+)/sy;
const QUOTED = /'([^']*)'|"((?:[^"\\]|\\.)*)"|\\\n|\\(.)/gs;

let delimiterCount = 0;

/** Reads `<<word` at `index`; `operator` is what stands before the word. */
export function announcementAt(source: string, index: number): (HereDocument & { operator: string }) | undefined {
  OPERATOR.lastIndex = index;
  const [, operator, dash, word] = OPERATOR.exec(source) ?? [];
  if (operator === undefined || word === undefined) return undefined;
  const delimiter = word.replace(
    QUOTED,
    (_, single, double, escaped) => single ?? double?.replace(/\\([$`"\\])/g, "$1") ?? escaped ?? "",
  );
  return { operator, word, delimiter, isLiteral: /['"]|\\[^\n]/.test(word), stripsTabs: dash === "-" };
}

/** Where the line that ends the body starts and ends; undefined if there is none after `start`. */
export function findDelimiter(source: string, start: number, document: HereDocument): [number, number] | undefined {
  let isContinued = false;
  for (let from = start; from < source.length; ) {
    const found = source.indexOf("\n", from);
    const line = source.slice(from, found < 0 ? undefined : found);
    const end = from + line.length;
    if (!isContinued && (document.stripsTabs ? line.replace(/^\t+/, "") : line) === document.delimiter)
      return [from, end];
    isContinued = !document.isLiteral && line.replaceAll("\\\\", "").endsWith("\\");
    from = end + 1;
  }
  return undefined;
}

/** A literal body as it is written in a here-document that expands. */
export function escapeBody(body: string): string {
  return body.replace(/[\\$`]/g, "\\$&");
}

/** A delimiter that no device can foresee. */
export function freshDelimiter(): string {
  return `_END_${delimiterCount++}_${Math.random().toString(36).slice(2)}`;
}
