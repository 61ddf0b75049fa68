import font from "oled-font-5x7";

export const GLYPH_WIDTH = 5;
export const GLYPH_HEIGHT = 7;
const BOX = [0x7f, 0x41, 0x41, 0x41, 0x7f];

/** Calls `plot` for each lit pixel of a text, with one blank column between characters. An unknown one is a box. */
export function drawText(text: string, plot: (x: number, y: number) => void, advance = GLYPH_WIDTH + 1): void {
  [...text].forEach((char, position) => {
    const index = font.lookup.indexOf(char);
    const columns = index < 0 ? BOX : font.fontData.slice(index * GLYPH_WIDTH, (index + 1) * GLYPH_WIDTH);
    columns.forEach((bits, x) => {
      for (let y = 0; y < GLYPH_HEIGHT; y++) if ((bits >> y) & 1) plot(position * advance + x, y);
    });
  });
}
