import { TinkerforgeError } from "../../protocol/errors.ts";

export const MAX_PIXELS = 4096 * 4096;
const MAX_SIDE = 16384;

/** 8-bit RGBA, row by row. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

/** Every decoder calls this before it unpacks anything. The message continues a sentence about the file. */
export function checkSize(width: number, height: number): void {
  if (width * height <= 0) throw new Error("it has no pixels");
  if (width * height > MAX_PIXELS || Math.max(width, height) > MAX_SIDE) {
    throw new TinkerforgeError(
      "other",
      `has ${width} by ${height} pixels; the limit is ${MAX_SIDE} a side and ${MAX_PIXELS} in all`,
    );
  }
}
