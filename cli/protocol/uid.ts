import { quote, TinkerforgeError } from "./errors.ts";

const ALPHABET = "123456789abcdefghijkmnopqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ";
const BASE = ALPHABET.length;

/** The 32-bit address behind a base 58 UID. */
export function decodeUid(text: string): number {
  const stranger = [...text].find((char) => !ALPHABET.includes(char));
  if (stranger !== undefined) {
    throw new TinkerforgeError("syntax", `${quote(text)} is no UID: base 58 has no ${quote(stranger)}`);
  }
  let value = 0n;
  for (const char of text) {
    value = value * BigInt(BASE) + BigInt(ALPHABET.indexOf(char));
    if (value >> 64n) throw new TinkerforgeError("invalidUid", `UID ${quote(text)} is longer than 64 bits`);
  }
  const uid = value >> 32n ? fold(Number(value & 0xffffffffn), Number(value >> 32n)) : Number(value);
  if (uid === 0) throw new TinkerforgeError("invalidUid", `UID ${quote(text)} is zero, which addresses no device`);
  return uid;
}

/** Undefined for text that is no UID. */
export function tryDecodeUid(text: string): number | undefined {
  try {
    return decodeUid(text);
  } catch {
    return undefined;
  }
}

export function encodeUid(uid: number): string {
  const digit = ALPHABET.charAt(uid % BASE);
  return uid < BASE ? digit : encodeUid(Math.floor(uid / BASE)) + digit;
}

/** Old Bricks have 64-bit UIDs, of which the header carries these bits. */
function fold(low: number, high: number): number {
  const fromLow = (low & 0xfff) | ((low & 0x0f000000) >>> 12);
  const fromHigh = ((high & 0x3f) << 16) | ((high & 0x000f0000) << 6) | ((high & 0x3f000000) << 2);
  return (fromLow | fromHigh) >>> 0;
}
