// The opt-in forms of a record: --units and --json.
import { type Field, isArray, type Scalar } from "../protocol/table.ts";
import type { Settings } from "../session/settings.ts";
import { itemFormatter, type Result, symbolFinder, valueFormatter } from "./format-value.ts";
import { commonUnit, type Measure, measureField } from "./units.ts";

/** Like `valueFormatter`, but scaled and with the unit: once after an array whose items share it, else after each. */
export function unitFormatter(field: Field, settings: Settings): (value: Result) => string {
  const plain = valueFormatter(field, settings);
  const plainItem = itemFormatter(field, settings);
  const withUnit = (text: string, unit: string): string => (unit === "" ? text : `${text} ${unit}`);
  return (value) => {
    const measured = measureField(field, value, settings);
    if (!Array.isArray(measured)) return measured ? withUnit(measured.amount, measured.unit) : plain(value);
    const unit = commonUnit(measured);
    const items = measured.map((each, index) =>
      each
        ? withUnit(each.amount, unit === undefined ? each.unit : "")
        : plainItem((value as Scalar[])[index] as Scalar),
    );
    return withUnit(items.join(settings.itemSeparator), unit ?? "");
  };
}

/** One JSON object for a record. */
export function jsonFormatter(fields: readonly Field[], settings: Settings): (values: readonly Result[]) => string {
  const columns = fields.map((field) => ({ field, symbolOf: symbolFinder(field, settings) }));
  return (values) => {
    const entries = columns.map(({ field, symbolOf }, index) => {
      const value = values[index] as Result;
      const measured = settings.units ? measureField(field, value, settings) : undefined;
      return [
        field.name,
        measured ? measuredJson(field, value, measured) : (symbolOf?.(value as Scalar) ?? plainJson(value)),
      ];
    });
    return JSON.stringify(Object.fromEntries(entries));
  };
}

/** Most JSON readers would round a 64-bit integer. `JSON.stringify` itself turns non-finite floats into null. */
function plainJson(value: Result): unknown {
  if (isArray(value)) return typeof value[0] === "bigint" ? value.map(String) : value;
  return typeof value === "bigint" ? String(value) : value;
}

function measuredJson({ type }: Field, value: Result, measured: Measure | (Measure | undefined)[]): unknown {
  const amountOf = (each?: Measure): unknown => (type.endsWith("64") ? each?.amount : Number(each?.amount));
  if (!Array.isArray(measured)) return { value: amountOf(measured), unit: measured.unit };
  const unit = commonUnit(measured);
  if (unit !== undefined) return { value: measured.map(amountOf), unit };
  return measured.map((each, index) =>
    each ? { value: amountOf(each), unit: each.unit } : plainJson((value as Scalar[])[index] as Scalar),
  );
}

/** For `--execute`: the field and value as scaled numbers, without the unit, so that formats and arithmetic work. */
export function scaledForCommand(field: Field, value: Result, settings: Settings): Result | undefined {
  const isScaled = field.scale !== undefined || field.items?.some(({ scale }) => scale !== undefined);
  const measured = isScaled && measureField(field, value, settings);
  if (!measured) return undefined;
  const amounts = [measured].flat().map((each, index) => Number(each?.amount ?? (value as Scalar[])[index]));
  return isArray(value) ? amounts : amounts[0];
}
