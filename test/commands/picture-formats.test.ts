import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { encode as encodeJpeg } from "jpeg-js";
import { expect, test } from "vitest";
import { turnUpright } from "../../cli/files/pictures/orientation.ts";
import { readPicture } from "../../cli/files/pictures/read-picture.ts";
import { scratchFolder } from "../support/cli.ts";

const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");
const patched = (bytes, at, text) => Buffer.from(bytes).fill(hex(text), at, at + hex(text).length);

// Each is white on the left and black on the right.
const GIF = hex("474946383961 0200 0100 800000 ffffff 000000 2c 0000 0000 0200 0100 00 02 02 440a 00 3b");
const BMP = hex(
  `424d 3e000000 00000000 36000000 28000000 02000000 01000000 0100 1800 ${"00".repeat(24)} ffffff 000000 0000`,
);
const JPEG = encodeJpeg(
  { width: 16, height: 8, data: Buffer.alloc(512).map((_, at) => (at % 64 < 32 ? 255 : 0)) },
  95,
).data;

function read(bytes) {
  const path = join(scratchFolder(), "misnamed.png");
  writeFileSync(path, bytes);
  return readPicture(path);
}

test.each(Object.entries({ GIF, BMP, JPEG }))("a %s is told by its content", async (_, bytes) => {
  const { width, height, data } = await read(bytes);
  expect(width / height).toBe(2);
  expect([...data.subarray(0, 4), ...data.subarray(-4)].map((value) => Math.round(value / 255))).toEqual([
    1, 1, 1, 1, 0, 0, 0, 1,
  ]);
});

test.each([
  ["has 60000 by 60000 pixels", patched(GIF, 6, "60ea60ea")],
  ["has 60000 by 1 pixels", patched(BMP, 18, "60ea")],
  ["has 16 by 60000 pixels", patched(JPEG, JPEG.indexOf(hex("ffc0")) + 5, "ea60")],
  ["has 60000 by 60000 pixels", patched(GIF, 24, "60ea60ea")],
  ["is a damaged GIF", GIF.subarray(0, 31)],
  ["is a damaged BMP", BMP.subarray(0, 56)],
  ["is a damaged JPEG", JPEG.subarray(0, -12)],
  ["is not an 8-bit baseline", patched(JPEG, JPEG.indexOf(hex("ffc0")), "ffc9")],
])("a picture that %s is refused", (cause, bytes) => expect(read(bytes)).rejects.toThrow(cause));

test.each([
  ["4d4d002a 00000008 0001 0112 0003 00000001 00060000", 1],
  ["49492a00 08000000 0100 1201 0300 01000000 08000000", 0],
])("a JPEG is turned as its EXIF data says (%#)", async (tiff, top) => {
  const exif = hex(`ffd8 ffe1 001e 457869660000 ${tiff}`);
  const { width, height, data } = await read(Buffer.concat([exif, JPEG.subarray(2)]));
  expect([width, height, Math.round(data[0] / 255)]).toEqual([8, 16, top]);
});

test("each orientation puts the stored corners where EXIF defines them", () => {
  const data = new Uint8Array(Uint32Array.of(1, 2, 3, 4, 5, 6).buffer);
  const turned = (orientation) =>
    new Uint32Array(turnUpright({ width: 3, height: 2, data }, orientation).data.buffer).join("");
  expect([1, 2, 3, 4, 5, 6, 7, 8].map(turned).join(" ")).toBe(
    "123456 321654 654321 456123 142536 415263 635241 362514",
  );
});
