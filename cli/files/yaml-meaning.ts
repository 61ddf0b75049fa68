// What an edit should make of a file's data, worked out apart from its text so that the two can be compared.
import { nameKey } from "./names.ts";
import { isNothing } from "./schema.ts";
import { Folded, unfolded } from "./yaml-data.ts";
import type { KeyPath } from "./yaml-file.ts";

/** A copy with `value` at `path`. Undefined removes an entry, but leaves a hole, so that list indexes stay valid. */
export function withValue(data: unknown, [key, ...rest]: KeyPath, value: unknown): unknown {
  if (key === undefined) return value;
  const parent = unfolded(data);
  if (Array.isArray(parent)) return parent.with(key as number, withValue(parent[key as number], rest, value));
  const map = new Map<string, unknown>(parent instanceof Map ? parent : []);
  const own = map.has(String(key)) ? key : [...map.keys()].find((each) => nameKey(each) === nameKey(String(key)));
  const name = String(own ?? key);
  return map.set(name, withValue(map.get(name), rest, value));
}

/** The path of the first entry that is not as expected. */
export function findDifference(expected: unknown, actual: unknown): KeyPath | undefined {
  if (expected instanceof Folded && actual instanceof Folded && expected.text === actual.text) return undefined;
  const left = unfolded(expected);
  const right = unfolded(actual);
  if (typeof left === "number") return isSpellingOf(left, right) ? undefined : [];
  const wanted = entriesOf(left);
  const found = entriesOf(right);
  if (!wanted || !found) return left === right ? undefined : [];
  for (const key of new Set([...wanted.keys(), ...found.keys()])) {
    const inner = findDifference(wanted.get(key), found.get(key));
    if (inner) return [key, ...inner];
  }
  return undefined;
}

/** Such as `016` or `0x10` for 16. */
export function isSpellingOf(value: string | number, written: unknown): boolean {
  if (typeof written !== "string") return false;
  return typeof value === "string" ? written === value : /^(\d+|0x[\da-f]+)$/i.test(written) && +written === value;
}

function entriesOf(data: unknown): Map<string | number, unknown> | undefined {
  if (Array.isArray(data)) return new Map(data.filter((item) => item !== undefined).entries());
  if (data instanceof Map) return new Map([...data].map(([key, value]) => [nameKey(String(key)), value]));
  return isNothing(data) ? new Map() : undefined;
}
