import { quote, TinkerforgeError } from "./errors.ts";
import type { IntegerType, Scalar, WireType } from "./table.ts";

interface Codec {
  readonly size: number;
  readonly zero: Scalar;
  read(bytes: Buffer, offset: number): Scalar;
  write(bytes: Buffer, offset: number, value: never): unknown;
}

/** How one item of each type lies on the wire. Strings and arrays of booleans are laid out by the payload codec. */
export const WIRE_TYPES: Readonly<Record<Exclude<WireType, "string">, Codec>> = {
  int8: { size: 1, zero: 0, read: (b, at) => b.readInt8(at), write: (b, at, v) => b.writeInt8(v, at) },
  uint8: { size: 1, zero: 0, read: (b, at) => b.readUInt8(at), write: (b, at, v) => b.writeUInt8(v, at) },
  int16: { size: 2, zero: 0, read: (b, at) => b.readInt16LE(at), write: (b, at, v) => b.writeInt16LE(v, at) },
  uint16: { size: 2, zero: 0, read: (b, at) => b.readUInt16LE(at), write: (b, at, v) => b.writeUInt16LE(v, at) },
  int32: { size: 4, zero: 0, read: (b, at) => b.readInt32LE(at), write: (b, at, v) => b.writeInt32LE(v, at) },
  uint32: { size: 4, zero: 0, read: (b, at) => b.readUInt32LE(at), write: (b, at, v) => b.writeUInt32LE(v, at) },
  float: { size: 4, zero: 0, read: (b, at) => b.readFloatLE(at), write: (b, at, v) => b.writeFloatLE(v, at) },
  int64: {
    size: 8,
    zero: 0n,
    read: (b, at) => b.readBigInt64LE(at),
    write: (b, at, v) => b.writeBigInt64LE(BigInt(v), at),
  },
  uint64: {
    size: 8,
    zero: 0n,
    read: (b, at) => b.readBigUInt64LE(at),
    write: (b, at, v) => b.writeBigUInt64LE(BigInt(v), at),
  },
  bool: { size: 1, zero: false, read: (b, at) => b[at] !== 0, write: (b, at, v) => b.writeUInt8(Number(v), at) },
  char: {
    size: 1,
    zero: "\0",
    read: (b, at) => String.fromCharCode(b.readUInt8(at)),
    write: (b, at, v) => b.write(v, at, 1, "latin1"),
  },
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
