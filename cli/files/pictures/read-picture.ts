import { messageOf, TinkerforgeError } from "../../protocol/errors.ts";
import { readLimited } from "../read-file.ts";
import type { Picture } from "./picture.ts";

const MAX_MIB = 32;
const FORMATS = [
  { name: "PNG", signature: "\x89PNG\r\n\x1a\n", load: async () => (await import("./png.ts")).decodePng },
  { name: "JPEG", signature: "\xff\xd8\xff", load: async () => (await import("./jpeg.ts")).decodeJpeg },
  { name: "GIF", signature: "GIF8", load: async () => (await import("./gif.ts")).decodeGif },
  { name: "BMP", signature: "BM", load: async () => (await import("./bmp.ts")).decodeBmp },
] as const;

/** Reads a picture, whose format is told by its content and not by its name. */
export async function readPicture(path: string): Promise<Picture> {
  const bytes = readLimited(path, MAX_MIB);
  const format = FORMATS.find(({ signature }) => bytes.toString("latin1", 0, signature.length) === signature);
  if (!format) throw new TinkerforgeError("other", `${path} is not a PNG, JPEG, GIF or BMP file; convert it first`);
  const decode = await format.load();
  try {
    return decode(bytes);
  } catch (error) {
    const verdict = error instanceof TinkerforgeError ? "" : `is a damaged ${format.name}: `;
    throw new TinkerforgeError("other", `${path} ${verdict}${messageOf(error)}`);
  }
}
