import { unknownName } from "../shell/unknown-name.ts";

/** The form in which names from files and command lines are compared: `Pan/Tilt Speed` is `pan-tilt-speed`. */
export function foldName(name: string): string {
  return (
    name
      .normalize("NFC")
      .toLowerCase()
      .replace(/[^\p{L}\p{N}\p{M}]+/gu, "-")
      .replace(/^-|-$/g, "") || name
  );
}

export function findNamed<Item extends { readonly name: string }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  const folded = foldName(name);
  return items.find((item) => item.name === name) ?? items.find((item) => foldName(item.name) === folded);
}

/** `what` says what kind of thing is looked for, and `fallback` what to do if nothing is near. */
export function requireNamed<Item extends { readonly name: string }>(
  what: string,
  items: readonly Item[],
  name: string,
  fallback?: string,
): Item {
  const item = findNamed(items, name);
  if (!item) {
    throw unknownName(
      what,
      name,
      items.map((each) => each.name),
      fallback,
    );
  }
  return item;
}

/** Numbers repeats, so that every item can be named: `program`, `program-2`. */
export function withUniqueNames<Item extends { readonly name: string }>(items: readonly Item[]): Item[] {
  const taken = new Set<string>();
  return items.map((item) => {
    let { name } = item;
    for (let count = 2; taken.has(name); count++) name = `${item.name}-${count}`;
    taken.add(name);
    return { ...item, name };
  });
}
