import { closeSync, openSync, readSync } from "node:fs";
import { TinkerforgeError } from "../protocol/errors.ts";
import { decodeNarrow, detectEncoding, encodingDoubt } from "./encoding.ts";
import { fileError } from "./file-error.ts";

export const MIB = 2 ** 20;

/** Reads a whole file, but stops at a limit, so that a huge or endless one is refused quickly. */
export function readLimited(path: string, maxMib: number): Buffer {
  const bytes = Buffer.allocUnsafe(maxMib * MIB + 1);
  let size = 0;
  let fd: number | undefined;
  try {
    fd = openSync(path, "r");
    for (let count = -1; count !== 0 && size < bytes.length; size += count) {
      count = readSync(fd, bytes, size, bytes.length - size, null);
    }
  } catch (error) {
    throw fileError("read", path, error);
  } finally {
    if (fd !== undefined) closeSync(fd);
  }
  if (size === bytes.length) throw new TinkerforgeError("other", `${path} is larger than the limit of ${maxMib} MiB`);
  return bytes.subarray(0, size);
}

/** The text of a file, with a warning if its encoding may have been guessed wrongly. */
export function readText(path: string, maxMib: number, warn: (message: string) => void): string {
  const { text, doubt } = decodeText(readLimited(path, maxMib));
  if (doubt) warn(`${path} ${doubt}`);
  return text;
}

/** Text with LF line ends, and the way back to the form it was saved in. */
export interface DecodedText {
  readonly text: string;
  /** See `encodingDoubt`. */
  readonly doubt: string | undefined;
  /** Keeps line ends, UTF-16 and a byte-order mark. Windows-1252 becomes UTF-8, which can hold any new name. */
  encode(text: string): Buffer;
}

export function decodeText(bytes: Buffer): DecodedText {
  const encoding = detectEncoding(bytes);
  const raw = encoding === "utf-8" ? decodeNarrow(bytes) : new TextDecoder(encoding).decode(bytes);
  const mark = encoding !== "utf-8" || bytes.toString("utf8", 0, 3) === "\ufeff" ? "\ufeff" : "";
  return {
    text: raw.replace(/\r\n?/g, "\n"),
    doubt: encodingDoubt(bytes),
    encode(text) {
      const saved = mark + (raw.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text);
      if (encoding === "utf-8") return Buffer.from(saved);
      return encoding === "utf-16le" ? Buffer.from(saved, "utf16le") : Buffer.from(saved, "utf16le").swap16();
    },
  };
}
