import { inflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { checkSize, type Picture } from "./picture.ts";

const SIGNATURE_SIZE = 8;
const HEADER_END = 33;
const MAX_BYTES_PER_PIXEL = 8;

/** Decodes a PNG of any colour type. */
export function decodePng(bytes: Buffer): Picture {
  const chunks = listChunks(bytes);
  if (chunks.at(-1)?.type !== "IEND") throw new Error("it is cut off before its end");
  if (bytes.length < HEADER_END || chunks.findLastIndex(({ type }) => type === "IHDR") !== 0) {
    throw new Error("it needs one header, at its start");
  }
  const width = bytes.readUInt32BE(16);
  const height = bytes.readUInt32BE(20);
  checkSize(width, height);
  // pngjs unpacks an interlaced image without a limit, and takes missing data for black.
  const packed = Buffer.concat(chunks.filter(({ type }) => type === "IDAT").map(({ data }) => data));
  const { length } = inflateSync(packed, { maxOutputLength: (width * MAX_BYTES_PER_PIXEL + 8) * height });
  if (length < (width * height * bitsPerPixel(bytes)) / 8 + height) {
    throw new Error("it holds fewer pixels than its size says");
  }
  return PNG.sync.read(bytes.subarray(0, chunks.at(-1)?.end));
}

function bitsPerPixel(bytes: Buffer): number {
  const samplesByColourType = [1, 0, 3, 1, 2, 0, 4];
  return bytes.readUInt8(24) * (samplesByColourType[bytes.readUInt8(25)] ?? 0);
}

/** The whole chunks up to the end marker; what follows that is no part of the image. */
function listChunks(bytes: Buffer): { type: string; data: Buffer; end: number }[] {
  const chunks = [];
  for (let start = SIGNATURE_SIZE, type = ""; type !== "IEND" && start + 12 <= bytes.length; ) {
    const end = start + 12 + bytes.readUInt32BE(start);
    if (end > bytes.length) break;
    type = bytes.toString("latin1", start + 4, start + 8);
    chunks.push({ type, data: bytes.subarray(start + 8, end - 4), end });
    start = end;
  }
  return chunks;
}
