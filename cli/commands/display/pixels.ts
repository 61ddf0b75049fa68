import type { Typed } from "../../client/methods.ts";
import { type DisplayName, PAGE_HEIGHT, type PixelGrid } from "../../devices/displays.ts";

const BYTES_PER_WRITE = 64;

/** Fills the whole display from a bitmap that runs row by row. */
export async function writeBitmap(
  device: Typed<DisplayName>,
  grid: PixelGrid,
  bitmap: readonly boolean[],
): Promise<void> {
  const { width, height } = grid;
  if ("writePixels" in device) return device.writePixels(0, 0, width - 1, height - 1, bitmap);
  if (!("write" in device)) return;
  const pages = Array.from({ length: (width * height) / PAGE_HEIGHT }, (_, index) => {
    const top = Math.floor(index / width) * PAGE_HEIGHT * width + (index % width);
    return Array.from({ length: PAGE_HEIGHT }, (_bit, row) => Number(bitmap[top + row * width]) << row).reduce(
      (sum, bit) => sum | bit,
    );
  });
  await selectWholeDisplay(device, grid);
  for (let start = 0; start < pages.length; start += BYTES_PER_WRITE) {
    await device.write(pages.slice(start, start + BYTES_PER_WRITE));
  }
}

/** The older OLEDs write to, and clear, only the window that was last set. */
export async function selectWholeDisplay(device: Typed<DisplayName>, { width, height }: PixelGrid): Promise<void> {
  if ("newWindow" in device) await device.newWindow(0, width - 1, 0, height / PAGE_HEIGHT - 1);
}
