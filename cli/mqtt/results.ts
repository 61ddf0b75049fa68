import { formatFloat } from "../execute/python-text.ts";
import { deviceNameOf } from "../protocol/catalog.ts";
import { type Field, isArrayField, type Scalar, type Value } from "../protocol/table.ts";
import { snakeCase, symbolsOf } from "./names.ts";

export interface Style {
  readonly isSymbolic: boolean;
  readonly quotesInt64: boolean;
}

/** Makes the JSON object of one result or event. A display name is added as `_display_name`. */
export type ResultWriter = (values: readonly (Value | null)[], displayName?: string) => string;

/** Decides all it can ahead, since the writer runs for every callback. */
export function resultWriter(
  fields: readonly Field[],
  style: Style,
  keys = fields.map(({ name }) => snakeCase(name)),
): ResultWriter {
  const members = fields.map((field, index) => ({
    lead: `${index > 0 ? ", " : ""}"${keys[index]}": `,
    write: valueWriter(field, style),
  }));
  return (values, displayName) => {
    let text = "{";
    let index = 0;
    for (const { lead, write } of members) {
      const value = values[index++] as Value | null;
      text += lead + (value === null ? "null" : write(value as never));
    }
    return displayName === undefined ? `${text}}` : `${text}, "_display_name": ${JSON.stringify(displayName)}}`;
  };
}

/** An error, with `null` for each result that it stands in for. */
export function errorJson(message: string, keys: readonly string[] = []): string {
  return `{${keys.map((key) => `"${key}": null, `).join("")}"_ERROR": ${JSON.stringify(message)}}`;
}

function valueWriter(field: Field, style: Style): (value: never) => string {
  const plain = scalarWriter(field, style);
  if (isArrayField(field)) return (items: readonly Scalar[]) => `[${items.map((item) => plain(item)).join(", ")}]`;
  if (!style.isSymbolic) return plain;
  if (field.role === "device-identifier") {
    return (identifier: number) => {
      const name = deviceNameOf(identifier);
      return name ? `"${snakeCase(name)}"` : plain(identifier);
    };
  }
  const symbols = new Map([...symbolsOf(field)].map(([name, value]) => [value, `"${name}"`]));
  return symbols.size === 0 ? plain : (value: Scalar) => symbols.get(value) ?? plain(value);
}

function scalarWriter({ type }: Field, { quotesInt64 }: Style): (value: Scalar) => string {
  if (type.endsWith("64")) return quotesInt64 ? (value) => `"${value}"` : String;
  // Python's spelling keeps 0.0 a float for clients that tell the two apart. JSON has no words for the rest.
  if (type === "float") return (value) => (Number.isFinite(value) ? formatFloat(value as number) : "null");
  return type === "string" || type === "char" ? JSON.stringify : String;
}
