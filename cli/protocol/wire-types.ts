import { quote, TinkerforgeError } from "./errors.ts";
import type { IntegerType, Scalar, WireType } from "./table.ts";

interface Codec {
  readonly size: number;
  readonly zero: Scalar;
  read(bytes: Buffer, offset: number): Scalar;
  write(bytes: Buffer, offset: number, value: never): unknown;
}

const codec = (size: number, zero: Scalar, read: Codec["read"], write: Codec["write"]): Codec => ({
  size,
  zero,
  read,
  write,
});

/** How one item of each type lies on the wire. Strings and arrays of booleans are laid out by the payload codec. */
export const WIRE_TYPES: Readonly<Record<Exclude<WireType, "string">, Codec>> = {
  int8: codec(
    1,
    0,
    (b, at) => b.readInt8(at),
    (b, at, value) => b.writeInt8(value, at),
  ),
  uint8: codec(
    1,
    0,
    (b, at) => b[at] as number,
    (b, at, value) => b.writeUInt8(value, at),
  ),
  int16: codec(
    2,
    0,
    (b, at) => b.readInt16LE(at),
    (b, at, value) => b.writeInt16LE(value, at),
  ),
  uint16: codec(
    2,
    0,
    (b, at) => b.readUInt16LE(at),
    (b, at, value) => b.writeUInt16LE(value, at),
  ),
  int32: codec(
    4,
    0,
    (b, at) => b.readInt32LE(at),
    (b, at, value) => b.writeInt32LE(value, at),
  ),
  uint32: codec(
    4,
    0,
    (b, at) => b.readUInt32LE(at),
    (b, at, value) => b.writeUInt32LE(value, at),
  ),
  int64: codec(
    8,
    0n,
    (b, at) => b.readBigInt64LE(at),
    (b, at, value) => b.writeBigInt64LE(BigInt(value), at),
  ),
  uint64: codec(
    8,
    0n,
    (b, at) => b.readBigUInt64LE(at),
    (b, at, value) => b.writeBigUInt64LE(BigInt(value), at),
  ),
  float: codec(
    4,
    0,
    (b, at) => b.readFloatLE(at),
    (b, at, value) => b.writeFloatLE(value, at),
  ),
  bool: codec(
    1,
    false,
    (b, at) => b[at] !== 0,
    (b, at, value) => b.writeUInt8(value ? 1 : 0, at),
  ),
  char: codec(
    1,
    "\0",
    (b, at) => String.fromCharCode(b[at] as number),
    (b, at, value) => b.write(value, at, 1, "latin1"),
  ),
};

export function isIntegerType(type: WireType): type is IntegerType {
  return type.includes("int");
}

export function integerBounds(type: IntegerType): [min: bigint, max: bigint] {
  const count = 1n << BigInt(WIRE_TYPES[type].size * 8);
  return type.startsWith("u") ? [0n, count - 1n] : [-count / 2n, count / 2n - 1n];
}

/** Returns `value` as its type is held in memory, or throws if the wire cannot carry it. */
export function fitToWire(type: WireType, value: Scalar): Scalar {
  if (typeof value === "string") {
    const wide = /[^\0-\xff]/u.exec(value);
    if (wide) throw new TinkerforgeError("other", `${quote(wide[0])} is above U+00FF, so it cannot be sent`);
  } else if (isIntegerType(type)) {
    const [min, max] = integerBounds(type);
    const integer = BigInt(value);
    if (integer < min || integer > max) {
      throw new TinkerforgeError("other", `${quote(String(value))} does not fit ${type}, which holds ${min} to ${max}`);
    }
    return WIRE_TYPES[type].size === 8 ? integer : Number(integer);
  } else if (typeof value === "number" && Number.isFinite(value) && !Number.isFinite(Math.fround(value))) {
    throw new TinkerforgeError("other", `${value} is too large for a 32-bit float`);
  }
  return value;
}
