import { type Document, isMap, isScalar, isSeq, parseDocument, visit, YAMLMap } from "yaml";
import { locate, TinkerforgeError } from "../protocol/errors.ts";
import { foldName } from "./names.ts";
import { type KeyPath, pairIn, type YamlFile } from "./yaml-file.ts";

export type Plain = string | number | ReadonlyMap<string, Plain>;

/** Changes a YAML file's entries and keeps its comments; a JSON file stays JSON. */
export class YamlEditor {
  private readonly document: Document;
  private readonly isJson: boolean;

  constructor(private readonly file: YamlFile) {
    this.isJson = isJson(file.source.text);
    // JSON's numbers have to stay numbers.
    this.document = this.isJson ? parseDocument(file.source.text) : file.document;
  }

  /**
   * Sets the entry at `path`, value by value, so that the comments inside it stay. The innermost mappings take one
   * line.
   */
  set(path: readonly string[], value: Plain): void {
    if (!isMap(this.document.contents)) this.document.contents = this.blankMap(this.document.contents);
    const parent = path
      .slice(0, -1)
      .reduce((map, key) => this.mapIn(map, key, false), this.document.contents as YAMLMap);
    this.assign(parent, path.at(-1) as string, value);
  }

  delete(path: KeyPath): void {
    const { keys } = this.file.locate(path);
    const parent = this.document.getIn(keys.slice(0, -1), true);
    const isThere = (isMap(parent) || isSeq(parent)) && parent.delete(keys.at(-1));
    if (!isThere) this.file.fail(path, "comes from an alias or merge key, so it has to be removed in an editor");
  }

  toText(): string {
    const indent = /^([ \t]+)\S/m.exec(this.file.source.text)?.[1] ?? "  ";
    if (!this.file.source.text.includes("[ ")) unpadLists(this.document);
    try {
      return this.isJson
        ? `${JSON.stringify(this.document.toJS(), null, indent)}\n`
        : this.document.toString({ lineWidth: 0, indent: Math.max(2, indent.length), flowCollectionPadding: true });
    } catch (error) {
      throw locate(`${this.file.path} is left as it was`, error);
    }
  }

  private assign(parent: YAMLMap, key: string, value: Plain): void {
    if (typeof value !== "object") {
      parent.set(pairIn(parent, key)?.key ?? this.document.createNode(key), this.isJson ? value : String(value));
      return;
    }
    const map = this.mapIn(
      parent,
      key,
      [...value.values()].every((each) => typeof each !== "object"),
    );
    const kept = new Set([...value.keys()].map(foldName));
    map.items = map.items.filter((pair) => kept.has(foldName(String(pair.key))));
    for (const [name, each] of value) this.assign(map, name, each);
  }

  private mapIn(parent: YAMLMap, key: string, isFlow: boolean): YAMLMap {
    const pair = pairIn(parent, key);
    if (isMap(pair?.value)) {
      if (pair.value.anchor) {
        throw new TinkerforgeError(
          "syntax",
          `${key} has an anchor, so changing it would change its aliases too; use an editor`,
        );
      }
      if (pair.value.items.length === 0) pair.value.flow = isFlow;
      return pair.value;
    }
    const map = this.blankMap(pair?.value);
    map.flow = isFlow;
    if (pair) pair.value = map;
    else parent.add(this.document.createPair(key, map));
    return map;
  }

  private blankMap(replaced: unknown): YAMLMap {
    const map = new YAMLMap(this.document.schema);
    if (isScalar(replaced)) {
      map.commentBefore = [replaced.commentBefore, replaced.comment].filter(Boolean).join("\n") || undefined;
    }
    return map;
  }
}

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === "object";
  } catch {
    return false;
  }
}

/** The library pads braces and brackets alike, but most people write `{ a: 1 }` and `[a, b]`. */
function unpadLists(document: Document): void {
  visit(document, {
    Seq(_key, list) {
      const write = list.toString.bind(list);
      if (list.items.every(isScalar)) {
        list.toString = (context, ...rest) => write(context && { ...context, flowCollectionPadding: "" }, ...rest);
      }
    },
  });
}
