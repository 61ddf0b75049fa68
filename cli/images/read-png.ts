import { inflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { readLimited } from "../files/read-file.ts";
import { messageOf, TinkerforgeError } from "../protocol/errors.ts";

const MAX_MIB = 32;
const MAX_PIXELS = 4096 * 4096;
const MAX_SIDE = 16384;
const SIGNATURE = "\x89PNG\r\n\x1a\n";
const HEADER_END = 33;
const MAX_BYTES_PER_PIXEL = 8;

/** 8-bit RGBA, row by row. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** Reads a PNG of any colour type. Its size is checked before anything is unpacked. */
export function readPng(path: string): Picture {
  const bytes = readLimited(path, MAX_MIB);
  const refuse = (problem: string): TinkerforgeError => new TinkerforgeError("other", `${path} ${problem}`);
  if (bytes.toString("latin1", 0, SIGNATURE.length) !== SIGNATURE) {
    throw refuse("is not a PNG file; convert it to one first");
  }
  const chunks = listChunks(bytes);
  if (chunks.at(-1)?.type !== "IEND") throw refuse("is a damaged PNG: it is cut off before its end");
  if (bytes.length < HEADER_END || chunks.findLastIndex(({ type }) => type === "IHDR") !== 0) {
    throw refuse("is a damaged PNG: it needs one header, at its start");
  }
  const [width, height] = [bytes.readUInt32BE(16), bytes.readUInt32BE(20)];
  if (width * height === 0) throw refuse("is a damaged PNG: it has no pixels");
  if (width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE) {
    throw refuse(`has ${width} by ${height} pixels; the limit is ${MAX_SIDE} a side and ${MAX_PIXELS} in all`);
  }
  try {
    // pngjs unpacks an interlaced image without a limit, and takes missing data for black.
    const packed = Buffer.concat(chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data));
    const { length } = inflateSync(packed, { maxOutputLength: (width * MAX_BYTES_PER_PIXEL + 8) * height });
    if (length < (width * height * bitsPerPixel(bytes)) / 8 + height) {
      throw new Error("it holds fewer pixels than its size says");
    }
    return PNG.sync.read(bytes.subarray(0, chunks.at(-1)?.end));
  } catch (error) {
    throw refuse(`is a damaged PNG: ${messageOf(error)}`);
  }
}

function bitsPerPixel(bytes: Buffer): number {
  const samplesByColourType = [1, 0, 3, 1, 2, 0, 4];
  return bytes.readUInt8(24) * (samplesByColourType[bytes.readUInt8(25)] ?? 0);
}

/** The whole chunks up to the end marker; what follows that is no part of the image. */
function listChunks(bytes: Buffer): { type: string; data: Buffer; end: number }[] {
  const chunks = [];
  for (let start = SIGNATURE.length, type = ""; type !== "IEND" && start + 12 <= bytes.length; ) {
    const end = start + 12 + bytes.readUInt32BE(start);
    if (end > bytes.length) break;
    type = bytes.toString("latin1", start + 4, start + 8);
    chunks.push({ type, data: bytes.subarray(start + 8, end - 4), end });
    start = end;
  }
  return chunks;
}
