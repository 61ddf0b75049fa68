import { decode } from "jpeg-js";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { orientationOf, turnUpright } from "./orientation.ts";
import { checkSize, MAX_PIXELS, type Picture } from "./picture.ts";

const EXIF = 0xe1;
const START_OF_SCAN = 0xda;
const FRAMES = [0xc0, 0xc1, 0xc2];
/** Lossless, hierarchical and arithmetic coding. */
const OTHER_FRAMES = [0xc3, 0xc5, 0xc6, 0xc7, 0xc9, 0xca, 0xcb, 0xcd, 0xce, 0xcf];

/** Decodes a baseline or progressive JPEG, turned as its EXIF data says. */
export function decodeJpeg(bytes: Buffer): Picture {
  let orientation: number | undefined;
  for (const { marker, data } of headerSegments(bytes)) {
    if (marker === EXIF) orientation ??= orientationOf(data);
    if (OTHER_FRAMES.includes(marker) || (FRAMES.includes(marker) && data[0] !== 8)) {
      throw new TinkerforgeError("other", "is not an 8-bit baseline or progressive JPEG; convert it first");
    }
    if (FRAMES.includes(marker)) checkSize(data.readUInt16BE(3), data.readUInt16BE(1));
  }
  // The library's own limit covers a frame that is declared later in the file.
  const picture = decode(bytes, { useTArray: true, maxResolutionInMP: (MAX_PIXELS + 1) / 1e6 });
  checkSize(picture.width, picture.height);
  return turnUpright(picture, orientation ?? 1);
}

function* headerSegments(bytes: Buffer): Generator<{ marker: number; data: Buffer }> {
  for (let start = 2; start + 4 <= bytes.length; ) {
    const marker = bytes.readUInt8(start + 1);
    if (bytes[start] !== 0xff || marker === 0xff || marker === 0) start++;
    else if (marker === START_OF_SCAN) return;
    else {
      const end = start + 2 + bytes.readUInt16BE(start + 2);
      if (end > bytes.length) break;
      yield { marker, data: bytes.subarray(start + 4, end) };
      start = end;
    }
  }
  throw new Error("it is cut off in its header");
}
