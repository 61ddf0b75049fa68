import { isCollection, isMap, isScalar, isSeq, type Pair, type YAMLMap, type YAMLSeq } from "yaml";
import { messageOf, TinkerforgeError } from "../protocol/errors.ts";
import { nameKey } from "./names.ts";
import type { KeyPath, YamlFile } from "./yaml-file.ts";
import { findDifference, isSpellingOf, withValue } from "./yaml-meaning.ts";
import { applySplices, type Plain, type Revision, type Splice, Splicer } from "./yaml-splices.ts";
import { pairIn } from "./yaml-tree.ts";

/** Changes a YAML or JSON file's entries, and no other character of it. The paths of one edit must not overlap. */
export class YamlEditor {
  private readonly splicer: Splicer;
  private readonly splices: Splice[] = [];
  private readonly revisions = new Map<number | undefined, Revision>();
  private readonly isNamedJson: boolean;
  private expected: unknown;

  constructor(private readonly file: YamlFile) {
    this.isNamedJson = /\.json$/i.test(file.path) && /^\s*\{/.test(file.text);
    this.splicer = new Splicer(file.text, this.isNamedJson || /^\s*\{\s*["}]/.test(file.text));
    this.expected = file.tree.data;
  }

  /** Sets the entry `name` of a top-level section value by value, so that the comments inside it stay. */
  set(section: string, name: string, value: Plain): void {
    const { root } = this.file.tree;
    const key = String(this.file.locate([section]).keys[0]);
    this.expected = withValue(this.expected, [key, name], value);
    const entries = new Map([[key, new Map([[name, value]])]]);
    if (isMap(root)) this.assign(root, undefined, entries, 2);
    else this.splices.push(...this.splicer.fill(root, entries));
  }

  delete(path: KeyPath): void {
    let parent: unknown = this.file.tree.root;
    let owner: Pair | undefined;
    const keys = path.map((key, depth) => {
      const pair = isMap(parent) ? pairIn(parent, String(key)) : undefined;
      const item = isSeq(parent) ? parent.items[key as number] : pair;
      if (!item || !isCollection(parent)) {
        return this.file.fail(path, "comes from an alias or merge key, so it has to be removed in an editor");
      }
      if (depth === path.length - 1) this.revisionOf(parent, owner).removed.add(item);
      else {
        parent = this.file.unfold(pair?.value);
        owner = pair;
      }
      return pair ? String(pair.key) : key;
    });
    this.expected = withValue(this.expected, keys, undefined);
  }

  /** The edited file. Throws unless it means what the old one did, apart from what was asked for. */
  finish(): { file: YamlFile; bytes: Buffer } {
    // Where two mappings end at the same place, the inner one gets its new entries first.
    const revised = [...this.revisions.values()].reverse().flatMap((revision) => this.splicer.revise(revision));
    const bytes = this.file.source.encode(applySplices(this.file.source.text, [...this.splices, ...revised]));
    const file = this.attempt("the edit would break it", () => this.file.withContent(bytes));
    if (this.isNamedJson) this.attempt("it is not valid JSON", () => JSON.parse(file.text));
    const changed = this.attempt("the edit would break it", () => findDifference(this.expected, file.tree.data));
    if (changed) {
      this.file.fail(changed, "the edit would change this too, as happens through an anchor or alias; use an editor");
    }
    return { file, bytes };
  }

  /** The outer `sharedDepth` levels keep the entries that `entries` does not name. */
  private assign(
    map: YAMLMap,
    owner: Pair | undefined,
    entries: ReadonlyMap<string, Plain>,
    sharedDepth: number,
  ): void {
    const { added, removed } = this.revisionOf(map, owner);
    const pairs = new Map(map.items.map((pair) => [nameKey(String(pair.key)), pair]));
    if (sharedDepth <= 0) for (const pair of map.items) removed.add(pair);
    for (const [key, value] of entries) {
      const pair = pairs.get(nameKey(key));
      if (!pair) {
        added.set(key, value);
        continue;
      }
      removed.delete(pair);
      const old = this.file.unfold(pair.value);
      const isBlank = isMap(old) && old.items.length === 0 && !this.file.textOf(old).includes("#");
      if (typeof value === "object" && isMap(old) && !isBlank) this.assign(old, pair, value, sharedDepth - 1);
      else if (typeof value === "object" || !isScalar(old) || !isSpellingOf(value, old.value)) {
        this.splices.push(...this.splicer.replace(Object.assign(pair.clone(), { value: old }), value, !!map.flow));
      }
    }
  }

  /** By place, since a folded value has new nodes each time that it is parsed. */
  private revisionOf(collection: YAMLMap | YAMLSeq, owner: Pair | undefined): Revision {
    const place = collection.range?.[0];
    const revision = this.revisions.get(place) ?? { collection, owner, removed: new Set(), added: new Map() };
    this.revisions.set(place, revision);
    return revision;
  }

  private attempt<T>(problem: string, action: () => T): T {
    try {
      return action();
    } catch (cause) {
      const kind = cause instanceof TinkerforgeError ? cause.kind : "syntax";
      throw new TinkerforgeError(kind, `${this.file.path} is left as it was, as ${problem}: ${messageOf(cause)}`, {
        cause,
      });
    }
  }
}
