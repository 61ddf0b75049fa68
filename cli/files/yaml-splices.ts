// Changes to YAML as replacements in its text, so that every other character stays as it is.
import { isCollection, isNode, isPair, type Node, type Pair, stringify, type YAMLMap, type YAMLSeq } from "yaml";
import { endOf } from "./yaml-folds.ts";

export type Plain = string | number | ReadonlyMap<string, Plain>;
export type Splice = readonly [start: number, end: number, text: string];

/** What happens to one mapping or list, which is the value of `owner`. */
export interface Revision {
  readonly collection: YAMLMap | YAMLSeq;
  readonly owner?: Pair;
  readonly removed: Set<unknown>;
  readonly added: Map<string, Plain>;
}

const UP_TO_COMMA = /(?:\s|#.*(?!.))*,/y;
const REST_OF_LINE = /[ \t]*(?:#.*)?(?=\n|$)/y;
const COLON = /\s*:(?: +[&!][^\s,}]+)*/y;

export class Splicer {
  private readonly step: string;

  constructor(
    private readonly text: string,
    private readonly isJson: boolean,
  ) {
    this.step = (isJson ? /^([ \t]+)"/m : /^( +)[^\s#]/m).exec(text)?.[1] ?? "  ";
  }

  revise(revision: Revision): Splice[] {
    return revision.collection.flow ? this.reviseFlow(revision) : this.reviseBlock(revision);
  }

  /** Gives an entry another value, in place of a scalar, an alias or an empty mapping. */
  replace(pair: Pair, value: Plain, isInFlow: boolean): Splice[] {
    const colon = endOf(COLON, this.text, this.end(pair.key));
    if (colon === undefined) return [this.insert(this.end(pair.key), `: ${this.flow(value)}`)];
    const end = Math.max(colon, this.end(pair));
    const indent = this.indentOf(this.start(pair));
    const written = isInFlow ? ` ${this.flow(value, indent)}` : this.block(value, indent ?? "");
    if (written.startsWith("\n"))
      return [[colon, end, this.commentLines(colon, end)], this.insert(this.lineEnd(end), written)];
    const start = end > colon && isNode(pair.value) ? this.start(pair.value) : undefined;
    return [start !== undefined && start < end ? [start, end, written.slice(1)] : [colon, end, written]];
  }

  /** Entries for a file that has none, in place of what stands for nothing. */
  fill(root: unknown, entries: ReadonlyMap<string, Plain>): Splice[] {
    const lines = this.blockEntries(entries, "").slice(1);
    const start = this.start(root);
    const end = isNode(root) ? this.end(root) : 0;
    if (start < end) return [[start, end, lines]];
    return [this.insert(this.text.length, `${/[^\n]$/.test(this.text) ? "\n" : ""}${lines}\n`)];
  }

  private reviseBlock({ collection: { items }, owner, removed, added }: Revision): Splice[] {
    const splices = [...removed].map((item) => this.removeLines(this.start(item), this.end(item)));
    if (added.size > 0) {
      const indent = /^ */.exec(this.text.slice(this.lineStart(this.start(items[0])), this.start(items[0])))?.[0];
      splices.push(this.insert(this.lineEnd(this.end(items.at(-1))), this.blockEntries(added, indent ?? "")));
    } else if (owner && removed.size === items.length) {
      const colon = endOf(COLON, this.text, this.end(owner.key)) ?? this.end(owner.key);
      splices.push(this.insert(colon, isPair(items[0]) ? " {}" : " []"));
    }
    return splices;
  }

  private reviseFlow({ collection, removed, added }: Revision): Splice[] {
    const items: unknown[] = collection.items;
    const commaEnd = (item: unknown): number | undefined => endOf(UP_TO_COMMA, this.text, this.end(item));
    const last = items.at(-1);
    const lastKept = items.findLast((item) => !removed.has(item));
    const trailing = last !== undefined && commaEnd(last) ? "," : "";
    const splices: Splice[] = [];
    for (const item of removed) {
      const start = this.start(item);
      const end = this.end(item);
      const comma = commaEnd(item);
      const through = comma && /^ *,$/.test(this.text.slice(end, comma)) ? comma : end;
      if (comma && through < comma) splices.push([comma - 1, comma, ""]);
      const isFirst = items.slice(0, items.indexOf(item)).every((each) => removed.has(each));
      splices.push(this.removeInFlow(start, through, isFirst));
    }
    if (lastKept !== undefined) {
      const comma = commaEnd(lastKept);
      if (!comma && added.size > 0) splices.push(this.insert(this.end(lastKept), ","));
      if (comma && added.size === 0 && !trailing) splices.push([comma - 1, comma, ""]);
    }
    if (added.size === 0) return splices;
    const indent = last === undefined ? undefined : this.indentOf(this.start(last));
    const after = last === undefined ? this.start(collection) + 1 : (commaEnd(last) ?? this.end(last));
    const at = (indent === undefined ? undefined : endOf(REST_OF_LINE, this.text, after)) ?? after;
    return [...splices, this.insert(at, this.flowEntries(added, indent) + trailing)];
  }

  /** An item goes with its lines if it has them to itself, and else with one space. */
  private removeInFlow(start: number, end: number, isFirst: boolean): Splice {
    if (this.indentOf(start) !== undefined && endOf(REST_OF_LINE, this.text, end)) return this.removeLines(start, end);
    const comments = this.commentLines(start, end);
    if (comments) return [start, end, `${comments}\n${" ".repeat(start - this.lineStart(start))}`];
    if (isFirst) return [start, endOf(/ (?!#)/y, this.text, end) ?? end, ""];
    return [this.text[start - 1] === " " && this.indentOf(start) === undefined ? start - 1 : start, end, ""];
  }

  private removeLines(start: number, end: number): Splice {
    const from = Math.max(0, this.lineStart(start) - 1);
    const to = this.lineEnd(end);
    return [from, to, this.commentLines(from, to)];
  }

  /** Comments on lines of their own outlive the entry that they are in. */
  private commentLines(start: number, end: number): string {
    return (this.text.slice(start, end).match(/\n[ \t]*#.*/g) ?? []).join("");
  }

  private blockEntries(entries: ReadonlyMap<string, Plain>, indent: string): string {
    return [...entries].map(([key, value]) => `\n${indent}${this.flow(key)}:${this.block(value, indent)}`).join("");
  }

  private block(value: Plain, indent: string): string {
    return isNested(value) ? this.blockEntries(value, indent + this.step) : ` ${this.flow(value)}`;
  }

  /** With an indent, each takes a line. */
  private flowEntries(entries: ReadonlyMap<string, Plain>, indent?: string): string {
    const gap = indent === undefined ? " " : `\n${indent}`;
    return [...entries].map(([key, value]) => `${gap}${this.flow(key)}: ${this.flow(value, indent)}`).join(",");
  }

  private flow(value: Plain, indent?: string): string {
    if (typeof value === "number") return String(value);
    if (typeof value === "string") {
      const isBare = !this.isJson && !/[\n,[\]{}]|^<<$/.test(value) && stringify(value, BARE) === `${value}\n`;
      return isBare ? value : JSON.stringify(value);
    }
    if (value.size === 0) return "{}";
    if (indent === undefined || !isNested(value)) return `{${this.flowEntries(value)} }`;
    return `{${this.flowEntries(value, indent + this.step)}\n${indent}}`;
  }

  private insert(offset: number, text: string): Splice {
    return [offset, offset, text];
  }

  /** Of an entry or node. */
  private start(item: unknown): number {
    return ((isPair(item) ? item.key : item) as Node | null)?.range?.[0] ?? 0;
  }

  /** Of an entry or node, without the comments that the library counts as its end. */
  private end(item: unknown): number {
    if (isPair(item)) return this.end(item.value ?? item.key);
    if (isCollection(item) && !item.flow) return this.end(item.items.at(-1));
    let end = (item as Node).range?.[1] ?? 0;
    while (/\s/.test(this.text[end - 1] ?? "")) end--;
    return end;
  }

  private lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  private lineEnd(offset: number): number {
    return endOf(/[^\n]*/y, this.text, offset) as number;
  }

  /** Undefined if something else comes first on the line. */
  private indentOf(offset: number): string | undefined {
    return /^[ \t]*$/.exec(this.text.slice(this.lineStart(offset), offset))?.[0];
  }
}

const BARE = { schema: "failsafe", lineWidth: 0 } as const;

function isNested(value: Plain): value is ReadonlyMap<string, Plain> {
  return typeof value === "object" && [...value.values()].some((each) => typeof each === "object");
}

export function applySplices(text: string, splices: readonly Splice[]): string {
  let result = "";
  let offset = 0;
  for (const [start, end, insertion] of splices.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])) {
    result += text.slice(offset, start) + insertion;
    offset = Math.max(offset, end);
  }
  return result + text.slice(offset);
}
