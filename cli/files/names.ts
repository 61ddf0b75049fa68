import { unknownName } from "../protocol/unknown-name.ts";

interface Named {
  readonly name: string;
}

/** A name without its signs, as channels are called and as references are matched at a pinch: `Pan/Tilt Speed` is `pan-tilt-speed`. */
export function foldName(name: string): string {
  return (
    name
      .normalize("NFC")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}]+/gu, "-")
      .replace(/^-|-$/g, "") || name
  );
}

/** Two names are the same if they have the same key: case, spaces, dashes and underscores are alike, signs are not. */
export function nameKey(name: string): string {
  if (/^[a-z\d]+$/.test(name) || !/[\p{L}\p{N}\p{M}]/u.test(name)) return name;
  return name
    .normalize("NFC")
    .toLowerCase()
    .trim()
    .replace(/[\s_\p{Pd}]+/gu, "-");
}

export function findSame<Item extends Named>(items: readonly Item[], name: string): Item | undefined {
  const key = nameKey(name);
  return items.find((item) => item.name === name) ?? items.find((item) => nameKey(item.name) === key);
}

/**
 * For a name that the user chose and now types. Mere punctuation may differ if only one item fits (`late-night` for
 * `Late: night`), but `warm+` is not `warm`.
 */
export function requireTyped<Item extends Named>(
  what: string,
  items: readonly Item[],
  name: string,
  fallback?: string,
): Item {
  const signsOf = (text: string): string =>
    nameKey(text)
      .match(/[\p{S}#*%&@!?]|^-|-$/gu)
      ?.join("") ?? "";
  const near = items.filter((item) => foldName(item.name) === foldName(name) && signsOf(item.name) === signsOf(name));
  const item = findSame(items, name) ?? (near.length === 1 ? near[0] : undefined);
  return item ?? refuse(what, items, name, fallback);
}

/** The item of the same name or, failing that, the first that differs only in signs. */
export function findNamed<Item extends Named>(items: readonly Item[], name: string): Item | undefined {
  const folded = foldName(name);
  return findSame(items, name) ?? items.find((item) => foldName(item.name) === folded);
}

/** `what` says what kind of thing is looked for, and `fallback` what to do if nothing is near. */
export function requireNamed<Item extends Named>(
  what: string,
  items: readonly Item[],
  name: string,
  fallback?: string,
): Item {
  return findNamed(items, name) ?? refuse(what, items, name, fallback);
}

function refuse(what: string, items: readonly Named[], name: string, fallback?: string): never {
  throw unknownName(
    what,
    name,
    items.map((each) => each.name),
    fallback,
  );
}

/** Numbers repeats, so that every item can be named: `program`, `program-2`. */
export function withUniqueNames<Item extends Named>(items: readonly Item[]): Item[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let { name } = item;
    for (let count = 2; taken.has(name); count++) name = `${item.name}-${count}`;
    taken.add(name);
    return { ...item, name };
  });
}
