import { type Charset, LCD_CHARSET, PIXEL_CHARSET } from "./charsets.ts";

export interface PixelGrid {
  readonly width: number;
  readonly height: number;
  /** Filled through `write-pixels`, or else in rows of 8 pixels through `write`. */
  readonly hasFrameBuffer: boolean;
  /** Pixels from one character to the next. */
  readonly advance: number;
  /** A set pixel is dark, as on an LCD. */
  readonly isReflective?: true;
}

export interface Display {
  readonly lines: number;
  /** As many as the firmware draws, which can be fewer than `write-line` takes. */
  readonly columns: number;
  readonly charset: Charset;
  readonly pixels?: PixelGrid;
}

export const PAGE_HEIGHT = 8;

const graphic = (columns: number, pixels: PixelGrid): Display => ({
  lines: pixels.height / PAGE_HEIGHT,
  columns,
  charset: PIXEL_CHARSET,
  pixels,
});

/** The devices that show text, by name. */
const BY_NAME = {
  "lcd-16x2-bricklet": { lines: 2, columns: 16, charset: LCD_CHARSET },
  "lcd-20x4-bricklet": { lines: 4, columns: 20, charset: LCD_CHARSET },
  "lcd-128x64-bricklet": graphic(21, { width: 128, height: 64, hasFrameBuffer: true, advance: 6, isReflective: true }),
  "oled-64x48-bricklet": graphic(13, { width: 64, height: 48, hasFrameBuffer: false, advance: 5 }),
  "oled-128x64-bricklet": graphic(26, { width: 128, height: 64, hasFrameBuffer: false, advance: 5 }),
  "oled-128x64-v2-bricklet": graphic(21, { width: 128, height: 64, hasFrameBuffer: true, advance: 6 }),
} satisfies Record<string, Display>;

export type DisplayName = keyof typeof BY_NAME;
export const DISPLAYS: Readonly<Record<DisplayName, Display>> = BY_NAME;
export const DISPLAY_NAMES = Object.keys(BY_NAME) as DisplayName[];
