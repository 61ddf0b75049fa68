import { type Field, isArrayField, type Scalar, type Symbols } from "../protocol/table.ts";

export function camelCase(name: string): string {
  return name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

/** The symbols by their names without the group in front. */
export function symbolNames({ group, values }: Symbols): Map<string, Scalar> {
  return new Map(Object.entries(values).map(([name, value]) => [group ? name.slice(group.length + 1) : name, value]));
}

/** The symbols that stand for a result. Booleans, array items and a symbol that only spells its number stay plain. */
export function resultSymbols(field: Field): [name: string, value: Scalar][] {
  if (!field.symbols || field.type === "bool" || isArrayField(field)) return [];
  return [...symbolNames(field.symbols)].filter(([name, value]) => name !== String(value));
}
