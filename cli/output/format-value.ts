import { escapeText, formatFloat } from "../execute/python-text.ts";
import { deviceNameOf } from "../protocol/catalog.ts";
import { type Field, isArrayField, type Scalar, type Value } from "../protocol/table.ts";
import type { Settings } from "../session/settings.ts";

/** A result's value; `null` is the array of a lost stream. */
export type Result = Value | null;

/** Builds the function that prints one field as the Shell bindings do. */
export function valueFormatter(field: Field, settings: Settings): (value: Result) => string {
  const plain = itemFormatter(field, settings);
  if (isArrayField(field)) {
    const { itemSeparator } = settings;
    return (value) => {
      if (value === null) return "None";
      const items = value as readonly Scalar[];
      return (plain === String ? items : items.map(plain)).join(itemSeparator);
    };
  }
  const format = field.type === "bool" ? String : plain;
  const symbolOf = symbolFinder(field, settings);
  return symbolOf
    ? (value) => symbolOf(value as Scalar) ?? format(value as Scalar)
    : (format as (value: Result) => string);
}

/** Prints an array's item. Booleans are capitalised there, as Python prints them. */
export function itemFormatter({ type }: Field, settings: Settings): (item: Scalar) => string {
  if (type === "bool") return (item) => (item ? "True" : "False");
  if (type === "float") return (item) => formatFloat(item as number);
  if ((type === "char" || type === "string") && settings.escapedOutput) return (item) => escapeText(item as string);
  return String;
}

/** Builds the look-up from value to symbol, if the field prints symbols. Array items never do. */
export function symbolFinder(field: Field, settings: Settings): ((value: Scalar) => string | undefined) | undefined {
  if (!settings.symbolicOutput || isArrayField(field)) return undefined;
  if (field.role === "device-identifier") return (value) => deviceNameOf(value as number);
  if (!field.symbols) return undefined;
  const names = new Map<Scalar, string>(Object.entries(field.symbols.values).map(([name, value]) => [value, name]));
  return (value) => names.get(typeof value === "bigint" ? Number(value) : value);
}
