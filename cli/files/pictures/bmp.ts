import { decode } from "bmp-ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { checkSize, type Picture } from "./picture.ts";

const OFFSET = { headerSize: 14, width: 18, height: 22, depth: 28, compression: 30, colours: 46, end: 54 } as const;
const PLAIN_HEADER_SIZE = 40;
const OS2_HEADER_SIZES = [12, 16, 64];

export function decodeBmp(bytes: Buffer): Picture {
  if (bytes.length < OFFSET.end) throw new Error("it is cut off in its header");
  if (OS2_HEADER_SIZES.includes(bytes.readUInt32LE(OFFSET.headerSize))) {
    throw new TinkerforgeError("other", "is an OS/2 BMP, which is not supported; convert it first");
  }
  checkSize(bytes.readInt32LE(OFFSET.width), Math.abs(bytes.readInt32LE(OFFSET.height)));
  if (bytes.readUInt32LE(OFFSET.colours) > 2 ** 16) throw new Error("its palette is too long");
  // The colour masks of a longer header do not count in an uncompressed file, but bmp-ts would apply them.
  if (bytes.readUInt32LE(OFFSET.compression) === 0 && bytes.readUInt16LE(OFFSET.depth) > 8) {
    bytes.writeUInt32LE(PLAIN_HEADER_SIZE, OFFSET.headerSize);
  }
  const { width, height, data } = decode(bytes, { toRGBA: true });
  // A file without transparency comes with an alpha of 0 throughout.
  if (!data.some((value, index) => index % 4 === 3 && value > 0)) {
    for (let index = 3; index < data.length; index += 4) data[index] = 255;
  }
  return { width, height, data };
}
