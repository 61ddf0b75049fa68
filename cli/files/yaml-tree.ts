import { type Document, isMap, isNode, type Pair, parseDocument, visit, type YAMLMap } from "yaml";
import { TinkerforgeError } from "../protocol/errors.ts";
import { foldName, nameKey } from "./names.ts";
import { MIB } from "./read-file.ts";
import { Folded, toData } from "./yaml-data.ts";
import { blankFolds, findFolds, type Span } from "./yaml-folds.ts";

/** A smaller file is parsed whole, so that all its faults show at once. */
const FOLD_FROM_LENGTH = 8192;
/** The library needs over a hundred times as much memory as the text that it parses. */
const MAX_PARSED_MIB = 4;
// The failsafe schema keeps a UID such as 6e4 from becoming a number.
const OPTIONS = { schema: "failsafe", merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const;

export interface Tree {
  readonly root: unknown;
  readonly data: unknown;
  /** By the empty mapping that stands in for each. */
  readonly folds: ReadonlyMap<unknown, Folded>;
}

type Refuse = (offset: number, problem: string) => Error;

/** Parses a file. In a large one, the values in the top-level entry `lazySection` wait until they are needed. */
export function parseTree(text: string, lazySection: string | undefined, refuse: Refuse): Tree {
  const finish = (document: Document, folds = new Map<unknown, Folded>(), base = 0): Tree => {
    const [error] = document.errors;
    if (error) {
      const isSecond = error.code === "MULTIPLE_DOCS";
      throw refuse(base + error.pos[0], isSecond ? "a second YAML document starts here" : error.message);
    }
    if (base > 0) shiftRanges(document, base);
    const root = document.contents;
    const sections = new Set(base === 0 && isMap(root) ? root.items.map(({ value }) => value) : []);
    const data = toData(root, folds, sections, (node, problem) => refuse(node.range?.[0] ?? 0, problem));
    return { root, folds, data };
  };
  const parse = (part: string, length = part.length, base = 0): Document => {
    if (length <= MAX_PARSED_MIB * MIB) return parseDocument(part, OPTIONS);
    const rest = lazySection ? `, not counting ${lazySection} without anchors and aliases` : "";
    const { message } = refuse(base, `this is larger than the limit of ${MAX_PARSED_MIB} MiB${rest}`);
    throw new TinkerforgeError("other", message);
  };
  const fold = ([start, end]: Span): Folded => {
    const part = text.slice(start, end);
    return new Folded(part, () => {
      const { root, data } = finish(parse(part, part.length, start), undefined, start);
      return { node: root, data };
    });
  };

  const spans = lazySection && text.length >= FOLD_FROM_LENGTH ? findFolds(text, lazySection) : [];
  if (!lazySection || spans.length === 0) return finish(parse(text));
  const restLength = spans.reduce((length, [start, end]) => length - (end - start), text.length);
  const outline = parse(blankFolds(text, spans), restLength);
  const section = isMap(outline.contents) ? pairIn(outline.contents, lazySection)?.value : undefined;
  const values = isMap(section) ? section.items.map(({ value }) => value).filter(isMap) : [];
  const byEnd = new Map(values.filter(({ items }) => items.length === 0).map((value) => [value.range?.[1], value]));
  const folds = new Map<unknown, Folded>(spans.map((span) => [byEnd.get(span[1]), fold(span)]));
  const isConfirmed = outline.errors.length === 0 && !folds.has(undefined);
  const isHopeless = outline.errors.length > 0 && text.length > MAX_PARSED_MIB * MIB;
  return isConfirmed || isHopeless ? finish(outline, folds) : finish(parse(text));
}

/** The entry for a key of the format or a name in the file, however that spells it. */
export function pairIn(map: YAMLMap, key: string): Pair | undefined {
  const find = (form: (name: string) => string): Pair | undefined =>
    map.items.find((pair) => form(String(pair.key)) === form(key));
  return find(String) ?? find(nameKey) ?? find(foldName);
}

function shiftRanges(document: Document, by: number): void {
  visit(document, (_key, node) => {
    if (isNode(node) && node.range) node.range = [node.range[0] + by, node.range[1] + by, node.range[2] + by];
  });
}
