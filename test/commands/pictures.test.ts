import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { crc32, deflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { expect, test } from "vitest";
import { toBitmap } from "../../cli/files/pictures/dither.ts";
import { scratchFolder, start, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const SHAPES = readFileSync("test/samples/shapes.png");

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  const word = (value) => Buffer.from(Uint32Array.of(value).buffer).reverse();
  return Buffer.concat([word(data.length), body, word(crc32(body))]);
}

/** An 8-bit grey PNG that claims a size, whatever its data holds. */
function claiming(width, height, data, interlace = 0) {
  const header = Buffer.from([0, 0, width >> 8, width, 0, 0, height >> 8, height, 8, 0, 0, 0, interlace]);
  return Buffer.concat([
    SHAPES.subarray(0, 8),
    chunk("IHDR", header),
    chunk("IDAT", deflateSync(data)),
    chunk("IEND", Buffer.alloc(0)),
  ]);
}

test.each([
  ["is not a PNG, JPEG, GIF or BMP file", Buffer.from("RIFF....WEBP")],
  ["is not a PNG, JPEG, GIF or BMP file", Buffer.alloc(0)],
  ["cut off before its end", SHAPES.subarray(0, 100)],
  ["is a damaged PNG", Object.assign(Buffer.from(SHAPES), { [SHAPES.length - 30]: 0x55 })],
  ["has 60000 by 60000 pixels", claiming(60_000, 60_000, Buffer.alloc(9))],
  ["fewer pixels than its size says", claiming(100, 100, Buffer.alloc(9))],
  ["is a damaged PNG", claiming(2, 2, Buffer.alloc(2 ** 24), 1)],
])("a picture that %s is refused before connecting (%#)", async (cause, bytes) => {
  const path = join(scratchFolder(), "a.png");
  writeFileSync(path, bytes);
  expect(await tinkerforge(`display image XYZ ${path}`)).toMatchObject({
    exit: 24,
    stderr: expect.stringContaining(cause),
  });
});

test("grey lights its share of the pixels, and margins and transparency stay off", () => {
  const lit = (rgba, darkIsOn) =>
    toBitmap({ width: 1, height: 1, data: rgba }, 128, 64, darkIsOn).filter(Boolean).length / (64 * 64);
  expect(lit([64, 64, 64, 255], false)).toBeCloseTo(0.25, 1);
  expect(lit([64, 64, 64, 255], true)).toBeCloseTo(0.75, 1);
  expect([lit([255, 255, 255, 255], false), lit([0, 0, 0, 0], true)]).toEqual([1, 0]);
});

test("on the LCD, dark parts of a picture are the set pixels", async () => {
  const daemon = await startSimulator(["lcd-128x64-bricklet:Lcd"]);
  await tinkerforge("display image Lcd test/samples/shapes.png", { daemon });
  const pixel = async (x, y) =>
    (await tinkerforge(`call lcd-128x64-bricklet Lcd read-pixels ${x} ${y} ${x} ${y}`, { daemon })).stdout;
  expect([await pixel(0, 0), await pixel(32, 32)]).toEqual(["pixels=True\n", "pixels=False\n"]);
});

test("the saved thermal picture is brightest at the warm spot", async () => {
  const daemon = await startSimulator(["thermal-imaging-bricklet:Cam"]);
  const path = join(scratchFolder(), "a.png");
  await tinkerforge(`thermal Cam --output ${path}`, { daemon });
  const { data, width } = PNG.sync.read(readFileSync(path));
  const colourAt = (x, y) => [...data.subarray(4 * 8 * (y * width + x)).subarray(0, 3)];
  expect([colourAt(52, 26), colourAt(0, 59)]).toEqual([
    [255, 255, 240],
    [0, 0, 12],
  ]);
});

test("thermal --watch fits the terminal, and restores screen and transfer setting on Ctrl-C", async () => {
  const daemon = await startSimulator(["thermal-imaging-bricklet:Cam"]);
  const { stdout, interrupt } = start("thermal Cam --watch", { daemon, screen: { columns: 80, rows: 24 } });
  await stdout.until(/min 20.0 °C .* max 36.5 °C/);
  const { exit, stdout: drawn } = await interrupt();
  expect([exit, drawn.split("\n").length, drawn.endsWith("\x1b[?1049l")]).toEqual([1, 24, true]);
  expect(
    (await tinkerforge("call thermal-imaging-bricklet Cam get-image-transfer-config", { daemon })).stdout,
  ).toContain("manual-high-contrast");
});
