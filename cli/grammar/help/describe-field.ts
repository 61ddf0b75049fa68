import { valueFormatter } from "../../output/format-value.ts";
import { type Field, isArray, isArrayField, type Quantity } from "../../protocol/table.ts";
import { DEFAULT_SETTINGS } from "../../session/settings.ts";

const MAX_LISTED_DEFAULTS = 16;
const PREFIXABLE = ["s", "V", "A", "W", "Wh", "m", "T", "Hz", "g"];
const PREFIXES: Readonly<Record<number, string>> = { 1000: "m", 1000000: "µ", 1000000000: "n" };

/** A field for help and manual pages: its type with range, unit and default, then a line for each item or symbol. */
export function describeField(field: Field): string[] {
  const defaultValue =
    field.default ??
    (field.items?.every((item) => item.default !== undefined)
      ? field.items.flatMap((item) => item.default ?? [])
      : undefined);
  const shownDefault = defaultValue === undefined ? [] : [`default ${formatDefault(field, defaultValue)}`];
  const items = (field.items ?? []).map((item, index) =>
    [`[${index}] ${item.name}`, ...describeQuantity(item)].join(", "),
  );
  const symbols = Object.entries(field.symbols?.values ?? {}).map(([name, value]) => `${name} = ${value}`);
  return [[describeType(field), ...describeQuantity(field), ...shownDefault].join(", "), ...items, ...symbols];
}

function formatDefault(field: Field, value: NonNullable<Field["default"]>): string {
  if (!isArray(value)) return valueFormatter({ ...field, length: undefined }, DEFAULT_SETTINGS)(value) || "empty";
  return value.length > MAX_LISTED_DEFAULTS && new Set(value).size === 1 ? `all ${value[0]}` : value.join(",");
}

function describeType(field: Field): string {
  if (field.role === "device-identifier") return `${field.type}, printed as the device's name`;
  if (field.type === "string") return `string of up to ${field.length} characters`;
  if (!isArrayField(field)) return field.type;
  return `array of ${field.isStream ? "up to " : ""}${field.length} ${field.type}`;
}

function describeScale([numerator, denominator]: readonly [number, number], unit = ""): string {
  const prefix = numerator === 1 && PREFIXABLE.includes(unit) ? PREFIXES[denominator] : undefined;
  if (prefix) return `in ${prefix}${unit}`;
  if (unit === "m" && numerator === 1 && denominator === 100) return "in cm";
  const step = denominator === 1 ? numerator : `${numerator}/${denominator}`;
  return `in steps of ${step} ${unit}`.trimEnd();
}

function describeQuantity({ range, unit, scale }: Quantity): string[] {
  const parts: string[] = [];
  if (range === "dynamic") parts.push("range depends on settings");
  else if (range) parts.push(range.map(([from, to]) => (from === to ? `${from}` : `${from} to ${to}`)).join(" or "));
  if (scale === "dynamic") parts.push(`${unit ? `in ${unit} with a ` : ""}scale that depends on settings`);
  else if (scale) parts.push(describeScale(scale, unit));
  else if (unit) parts.push(`in ${unit}`);
  return parts;
}
