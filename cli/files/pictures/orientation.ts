import type { Picture } from "./picture.ts";

const EXIF_SIGNATURE = "Exif\0\0";
const ORIENTATION_TAG = 0x112;
const ENTRY_SIZE = 12;

/** The orientation, from 1 to 8, in a JPEG's EXIF segment. Damaged notes do not spoil the picture. */
export function orientationOf(segment: Buffer): number | undefined {
  if (segment.toString("latin1", 0, EXIF_SIGNATURE.length) !== EXIF_SIGNATURE) return undefined;
  const tiff = segment.subarray(EXIF_SIGNATURE.length);
  const isLittleEndian = tiff.toString("latin1", 0, 2) === "II";
  const read = (at: number, size: number): number => {
    if (at + size > tiff.length) return 0;
    return isLittleEndian ? tiff.readUIntLE(at, size) : tiff.readUIntBE(at, size);
  };
  const directory = read(4, 4);
  for (let index = 0; index < read(directory, 2); index++) {
    const entry = directory + 2 + index * ENTRY_SIZE;
    if (read(entry, 2) === ORIENTATION_TAG) return read(entry + 8, 2);
  }
  return undefined;
}

/** Mirrors and turns a picture so that it shows as it was meant to. */
export function turnUpright(picture: Picture, orientation: number): Picture {
  if (orientation < 2 || orientation > 8) return picture;
  const swaps = orientation > 4;
  const flipsX = [2, 3, 6, 7].includes(orientation);
  const flipsY = [3, 4, 7, 8].includes(orientation);
  const [width, height] = swaps ? [picture.height, picture.width] : [picture.width, picture.height];
  const source = new Uint32Array(picture.data.buffer, picture.data.byteOffset, width * height);
  const turned = source.map((_, index) => {
    const column = index % width;
    const row = Math.floor(index / width);
    const x = flipsX ? width - 1 - column : column;
    const y = flipsY ? height - 1 - row : row;
    return source[swaps ? x * height + y : y * width + x] as number;
  });
  return { width, height, data: new Uint8Array(turned.buffer) };
}
