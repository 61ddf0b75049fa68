import { decompressFrames, parseGIF } from "gifuct-js";
import { checkSize, type Picture } from "./picture.ts";

const HEADER_SIZE = 13;
const DESCRIPTOR_SIZE = 10;
const EXTENSION = 0x21;
const FRAME = 0x2c;
const TRAILER = 0x3b;

/** Decodes the first frame. */
export function decodeGif(bytes: Buffer): Picture {
  const { start, end } = findFirstFrame(bytes);
  const width = bytes.readUInt16LE(6);
  const height = bytes.readUInt16LE(8);
  checkSize(width, height);
  checkSize(bytes.readUInt16LE(start + 5), bytes.readUInt16LE(start + 7));
  const still = new Uint8Array(end + 1).fill(TRAILER);
  bytes.copy(still, 0, 0, end);
  const [frame] = decompressFrames(parseGIF(still.buffer), true);
  if (!frame) throw new Error("it has no frame");

  const { left, top, width: columns, height: rows } = frame.dims;
  const shownColumns = Math.min(columns, width - left);
  const data = new Uint8Array(4 * width * height);
  for (let y = 0; y < Math.min(rows, height - top) && shownColumns > 0; y++) {
    data.set(frame.patch.subarray(4 * y * columns, 4 * (y * columns + shownColumns)), 4 * ((top + y) * width + left));
  }
  return { width, height, data };
}

/** The library would unpack every frame, and takes a file that is cut off for a whole one. */
function findFirstFrame(bytes: Buffer): { start: number; end: number } {
  const byteAt = (at: number): number => {
    if (at >= bytes.length) throw new Error("it is cut off before its end");
    return bytes.readUInt8(at);
  };
  const paletteSize = (flags: number): number => (flags & 0x80 ? 6 << (flags & 7) : 0);
  const skipBlocks = (from: number): number => {
    let at = from;
    while (byteAt(at) > 0) at += byteAt(at) + 1;
    return at + 1;
  };
  let start = HEADER_SIZE + paletteSize(byteAt(10));
  while (byteAt(start) === EXTENSION) start = skipBlocks(start + 2);
  if (byteAt(start) !== FRAME) throw new Error("it has no frame");
  return { start, end: skipBlocks(start + DESCRIPTOR_SIZE + paletteSize(byteAt(start + 9)) + 1) };
}
