import type { RemoteDevice } from "../../connection/remote-device.ts";
import { type Display, PAGE_HEIGHT, type PixelGrid } from "../../devices/displays.ts";

const BYTES_PER_WRITE = 64;

/** Fills the whole display from a bitmap that runs row by row. */
export async function writeBitmap(device: RemoteDevice, grid: PixelGrid, bitmap: readonly boolean[]): Promise<void> {
  const { width, height, hasFrameBuffer } = grid;
  if (hasFrameBuffer) return void (await device.call("write-pixels", 0, 0, width - 1, height - 1, bitmap));
  const pages = Array.from({ length: (width * height) / PAGE_HEIGHT }, (_, index) => {
    const top = Math.floor(index / width) * PAGE_HEIGHT * width + (index % width);
    return Array.from({ length: PAGE_HEIGHT }, (_bit, row) => Number(bitmap[top + row * width]) << row).reduce(
      (sum, bit) => sum | bit,
    );
  });
  await selectWholeDisplay(device, grid);
  for (let start = 0; start < pages.length; start += BYTES_PER_WRITE) {
    await device.call("write", pages.slice(start, start + BYTES_PER_WRITE));
  }
}

/** The older OLEDs write to, and clear, only the window that was last set. */
export async function selectWholeDisplay(device: RemoteDevice, { width, height }: PixelGrid): Promise<void> {
  await device.call("new-window", 0, width - 1, 0, height / PAGE_HEIGHT - 1);
}

/** Makes what was written visible where automatic drawing is off. */
export async function showBuffered(device: RemoteDevice, { pixels }: Display): Promise<void> {
  if (!pixels?.hasFrameBuffer) return;
  const drawsByItself = (await device.call<(number | boolean)[]>("get-display-configuration")).at(-1);
  if (!drawsByItself) await device.call("draw-buffered-frame", false);
}
