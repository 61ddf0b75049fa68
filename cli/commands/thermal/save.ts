import { extname } from "node:path";
import { IMAGE_WIDTH } from "../../devices/thermal-image.ts";
import { isPipeOrDevice, replaceFile } from "../../files/replace-file.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Thermogram } from "./thermogram.ts";

/** Builds the function that saves a picture in the format that the name asks for. A reader never sees half a file. */
export function saverFor(path: string): (image: Thermogram) => Promise<void> {
  const isCsv = /\.csv$/i.test(path);
  // A pipe or device, such as /dev/stdout, has no extension to go by.
  if (!isCsv && !/\.png$/i.test(path) && !(extname(path) === "" && isPipeOrDevice(path))) {
    throw new TinkerforgeError("syntax", `--output: ${quote(path)} must end in .png or .csv`);
  }
  return async (image) => {
    const bytes = isCsv ? toCsv(image) : (await import("./draw-png.ts")).drawPng(image);
    replaceFile(path, bytes, { flush: false });
  };
}

function toCsv({ celsius }: Thermogram): string {
  return celsius.map((value, index) => value.toFixed(2) + ((index + 1) % IMAGE_WIDTH === 0 ? "\n" : ",")).join("");
}
