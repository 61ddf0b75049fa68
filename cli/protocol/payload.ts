import { NO_BYTES } from "./packet.ts";
import { type Field, isArray, type Scalar, type Value } from "./table.ts";
import { WIRE_TYPES } from "./wire-types.ts";

type Layout = Pick<Field, "type" | "length">;

export function payloadSize(fields: readonly Layout[]): number {
  return fields.reduce((size, field) => size + fieldSize(field), 0);
}

/** Lays out one value per field. Short strings and arrays are padded with zeros, long strings are cut. */
export function encodePayload(fields: readonly Layout[], values: readonly Value[]): Buffer {
  if (fields.length === 0) return NO_BYTES;
  const bytes = Buffer.allocUnsafe(payloadSize(fields)).fill(0);
  let offset = 0;
  fields.forEach((field, index) => {
    encodeField(field, values[index] as Value, bytes, offset);
    offset += fieldSize(field);
  });
  return bytes;
}

/** Reads one value per field from `start` on; the caller has checked the length. */
export function decodePayload(fields: readonly Layout[], bytes: Buffer, start = 0): Value[] {
  const values: Value[] = [];
  let offset = start;
  for (const field of fields) {
    values.push(decodeField(field, bytes, offset));
    offset += fieldSize(field);
  }
  return values;
}

function fieldSize({ type, length = 1 }: Layout): number {
  if (type === "string") return length;
  return type === "bool" ? Math.ceil(length / 8) : WIRE_TYPES[type].size * length;
}

function encodeField({ type, length }: Layout, value: Value, bytes: Buffer, offset: number): void {
  if (type === "string") {
    bytes.write(value as string, offset, length as number, "latin1");
    return;
  }
  const { size, write } = WIRE_TYPES[type];
  (isArray(value) ? value : [value]).forEach((item, index) => {
    if (type !== "bool") write(bytes, offset + index * size, item as never);
    else if (item) (bytes[offset + (index >> 3)] as number) |= 1 << (index & 7);
  });
}

function decodeField({ type, length }: Layout, bytes: Buffer, offset: number): Value {
  if (type === "string") {
    return bytes.toString("latin1", offset, offset + (length as number)).split("\0", 1)[0] as string;
  }
  const { size, read } = WIRE_TYPES[type];
  if (length === undefined) return read(bytes, offset);
  const items: Scalar[] = [];
  for (let index = 0; index < length; index++) {
    if (type === "bool") items.push((((bytes[offset + (index >> 3)] as number) >> (index & 7)) & 1) === 1);
    else items.push(read(bytes, offset + index * size));
  }
  return items;
}
