import type { ChalkInstance } from "chalk";
import { IMAGE_HEIGHT, IMAGE_WIDTH } from "../../devices/thermal-image.ts";
import { colourOf, heatAt, labelOf, type Thermogram } from "./thermogram.ts";

const SHADES = " .:-=+*#%@";
/** The scale, and the prompt after it. */
const SPARE_ROWS = 2;

/** The picture at two pixels a character, shrunk to fit the screen, above its scale. Without colour it is shaded. */
export function drawTerminal(
  image: Thermogram,
  palette: ChalkInstance,
  screen: { columns: number; rows: number },
): string[] {
  const zoom = Math.max(
    0.1,
    Math.min(1, screen.columns / IMAGE_WIDTH, (2 * (screen.rows - SPARE_ROWS)) / IMAGE_HEIGHT),
  );
  const columns = Math.floor(IMAGE_WIDTH * zoom);
  const rows = Math.floor((IMAGE_HEIGHT * zoom) / 2);
  const heat = (x: number, y: number): number =>
    heatAt(image, Math.floor(y / zoom) * IMAGE_WIDTH + Math.floor(x / zoom));
  const cell = (upper: number, lower: number): string =>
    palette.level < 2
      ? SHADES.charAt(Math.round(((upper + lower) / 2) * (SHADES.length - 1)))
      : palette.rgb(...colourOf(upper)).bgRgb(...colourOf(lower))("▀");
  const line = (length: number, at: (x: number) => string): string => Array.from({ length }, (_, x) => at(x)).join("");

  const cold = `min ${labelOf(image.minimum)} `;
  const hot = ` max ${labelOf(image.maximum)}`;
  const barLength = Math.max(2, columns - cold.length - hot.length);
  const picture = Array.from({ length: rows }, (_, row) =>
    line(columns, (x) => cell(heat(x, 2 * row), heat(x, 2 * row + 1))),
  );
  return [...picture, cold + line(barLength, (x) => cell(x / (barLength - 1), x / (barLength - 1))) + hot];
}
