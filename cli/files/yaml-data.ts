import { isAlias, isCollection, isMap, isNode, isScalar, type Node, type Pair } from "yaml";
import { quote } from "../protocol/errors.ts";
import { nameKey } from "./names.ts";

const MAX_ALIASES = 10_000;
const MAX_EXPANDED_VALUES = 5_000_000;

/** A value that has not been parsed yet. */
export class Folded {
  constructor(
    readonly text: string,
    readonly parse: () => { node: unknown; data: unknown },
  ) {}
}

export function unfolded(data: unknown): unknown {
  return data instanceof Folded ? data.parse().data : data;
}

/**
 * Turns nodes into text, arrays and Maps. The library's own conversion would not know that `Red` overrides a merged
 * `red`, and takes quadratic time over aliases. In `sections`, which list things by name, both spellings stay: a
 * fixture that vanished would be missed by a blackout.
 */
export function toData(
  root: unknown,
  folds: ReadonlyMap<unknown, Folded>,
  sections: ReadonlySet<unknown>,
  refuse: (node: Node, problem: string) => Error,
): unknown {
  const anchors = new Map<string, { data: unknown; size: number }>();
  let aliasCount = 0;
  let size = 0;

  function convert(node: unknown): unknown {
    if (!isNode(node)) return null;
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) throw refuse(node, `no anchor &${node.source} comes before this alias`);
      if (++aliasCount > MAX_ALIASES) throw refuse(node, `more than ${MAX_ALIASES} aliases`);
      size += target.size;
      if (size > MAX_EXPANDED_VALUES) throw refuse(node, `aliases expand to more than ${MAX_EXPANDED_VALUES} values`);
      return target.data;
    }
    // An alias inside its own anchor would expand without end.
    const anchored = { data: undefined as unknown, size: Infinity };
    const sizeBefore = size++;
    if (node.anchor) anchors.set(node.anchor, anchored);
    if (!isCollection(node)) anchored.data = node.value;
    else if (isMap(node) || node.tag?.endsWith(":omap")) anchored.data = folds.get(node) ?? convertMap(node);
    else anchored.data = node.items.map(convert);
    anchored.size = size - sizeBefore;
    return anchored.data;
  }

  function convertMap(node: Node & { items: unknown[] }): Map<unknown, unknown> {
    const entries = new Map<string, [unknown, unknown]>();
    const slotOf = (key: unknown): string => (sections.has(node) ? String(key) : nameKey(String(key)));
    const own = new Set<string>();
    for (const { key, value } of node.items as Pair[]) {
      if (!isScalar(key)) throw refuse(node, "a key must be a single value");
      const name = nameKey(String(key.source));
      if (own.has(name)) throw refuse(key, `the key ${quote(String(key.source))} is there twice`);
      own.add(name);
      if (typeof key.value !== "symbol") {
        entries.set(slotOf(key.source), [convert(key), convert(value)]);
        continue;
      }
      for (const source of [convert(value)].flat()) {
        if (!(source instanceof Map)) throw refuse(key, "only mappings can be merged with <<");
        for (const entry of source) {
          const merged = slotOf(entry[0]);
          if (!entries.has(merged)) entries.set(merged, entry);
        }
      }
    }
    return new Map(entries.values());
  }

  return convert(root);
}
