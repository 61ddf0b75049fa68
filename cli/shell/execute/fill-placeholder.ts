import { TinkerforgeError } from "../../protocol/errors.ts";
import { type Field, isArray, type Scalar } from "../../protocol/table.ts";
import { itemFormatter, type Result, symbolFinder, valueFormatter } from "../format-value.ts";
import type { Settings } from "../settings.ts";
import { type FormatSpec, formatInteger, formatReal, paddingFor } from "./format-spec.ts";
import type { Piece } from "./script.ts";
import type { Placeholder } from "./template.ts";

/** A separator that means nothing to the shell can travel with the text it joins. */
const INERT = /^[\w,.:+=/@%-]*$/;

/** What one placeholder stands for. Text from the device is marked as such; everything else is shell source. */
export function fillPlaceholder(placeholder: Placeholder, field: Field, value: Result, settings: Settings): Piece[] {
  const { itemIndex, conversion, spec } = placeholder;
  const symbol = symbolFinder(field, settings)?.(value as Scalar);
  const isText = symbol === undefined && value !== null && (field.type === "char" || field.type === "string");
  const mark = (text: string): Piece => (isText || (spec?.type === "c" && !conversion) ? { text } : text);

  if (isArray(value) && itemIndex === undefined && !(conversion && spec)) {
    if (spec) {
      throw new TinkerforgeError(
        "other",
        `a format needs one item of ${field.name}, such as {${field.name}[0]:${spec.source}}`,
      );
    }
    const items = value.map(itemFormatter(field, settings));
    if (!isText || INERT.test(settings.itemSeparator)) return [mark(items.join(settings.itemSeparator))];
    return items.flatMap((text, index) => (index > 0 ? [settings.itemSeparator, { text }] : [{ text }]));
  }

  const { text, number } = select(field, value, symbol, itemIndex, settings);
  if (number !== undefined && spec && !conversion) return [mark(formatNumber(field, number, spec))];
  const shown = text.slice(0, spec?.precision);
  // The padding is the user's own, so it is pasted, like their separator.
  const [before = "", after = ""] = spec ? paddingFor(shown, spec) : [];
  const pieces = [before, mark(shown), after];
  // Python's repr puts quotes around a string, which scripts use as shell quoting.
  return number === undefined && !isArray(value) && (conversion === "r" || conversion === "a")
    ? ["'", ...pieces, "'"]
    : pieces;
}

/** The printed form of the value or of its item, and the number behind it if there is one. */
function select(
  field: Field,
  value: Result,
  symbol: string | undefined,
  index: number | undefined,
  settings: Settings,
): { text: string; number?: Scalar } {
  if (index !== undefined && isArray(value)) {
    const item = itemAt(value, index, field);
    return { text: itemFormatter(field, settings)(item), number: typeof item === "string" ? undefined : item };
  }
  const text = valueFormatter(field, settings)(value);
  const isNumber = symbol === undefined && (typeof value === "number" || typeof value === "bigint");
  if (index === undefined || value === null) return { text, number: isNumber ? value : undefined };
  return { text: itemAt(isNumber ? [] : [...text], index, field) };
}

function itemAt<Item>(items: readonly Item[], index: number, { name }: Field): Item {
  const item = items[index];
  if (item === undefined) {
    throw new TinkerforgeError("other", `{${name}[${index}]} does not exist: ${name} has ${items.length} items`);
  }
  return item;
}

function formatNumber({ type }: Field, number: Scalar, spec: FormatSpec): string {
  return type === "float" ? formatReal(number as number, spec) : formatInteger(BigInt(number), spec);
}
