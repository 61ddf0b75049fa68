import { PNG } from "pngjs";
import { IMAGE_HEIGHT, IMAGE_WIDTH } from "../../devices/thermal-image.ts";
import { drawText, GLYPH_HEIGHT, GLYPH_WIDTH } from "../../simulator/models/font.ts";
import { type Colour, colourOf, heatAt, labelOf, type Thermogram } from "./thermogram.ts";

const ZOOM = 8;
const TEXT_ZOOM = 2;
const MARGIN = 8;
const BAR_HEIGHT = 16;
const BLACK: Colour = [0, 0, 0];
const WHITE: Colour = [255, 255, 255];

/** The enlarged picture above a scale with its minimum, middle and maximum, as a PNG file. */
export function drawPng(image: Thermogram): Buffer {
  const width = IMAGE_WIDTH * ZOOM;
  const barTop = IMAGE_HEIGHT * ZOOM + MARGIN;
  const textTop = barTop + BAR_HEIGHT + MARGIN;
  const png = new PNG({ width, height: textTop + GLYPH_HEIGHT * TEXT_ZOOM + MARGIN });
  const fill = (left: number, top: number, columns: number, rows: number, colour: Colour): void => {
    const pixel = Buffer.of(...colour, 255);
    for (let y = top; y < top + rows; y++) {
      png.data.fill(pixel, 4 * (y * width + left), 4 * (y * width + left + columns));
    }
  };

  fill(0, 0, width, png.height, BLACK);
  for (const index of image.celsius.keys()) {
    fill(
      (index % IMAGE_WIDTH) * ZOOM,
      Math.floor(index / IMAGE_WIDTH) * ZOOM,
      ZOOM,
      ZOOM,
      colourOf(heatAt(image, index)),
    );
  }
  const barWidth = width - 2 * MARGIN;
  for (let x = 0; x < barWidth; x++) fill(MARGIN + x, barTop, 1, BAR_HEIGHT, colourOf(x / (barWidth - 1)));
  for (const heat of [0, 0.5, 1]) {
    const label = labelOf(image.minimum + heat * (image.maximum - image.minimum));
    const left = MARGIN + Math.round(heat * (barWidth - label.length * (GLYPH_WIDTH + 1) * TEXT_ZOOM));
    drawText(label, (x, y) => fill(left + x * TEXT_ZOOM, textTop + y * TEXT_ZOOM, TEXT_ZOOM, TEXT_ZOOM, WHITE));
  }
  return PNG.sync.write(png, { colorType: 2, filterType: 2 });
}
