import { showText } from "../../devices/charsets.ts";
import { type Display, PAGE_HEIGHT, type PixelGrid } from "../../devices/displays.ts";
import { drawText } from "./font.ts";
import { framed, TextGrid } from "./text-grid.ts";

const BRAILLE = 0x2800;
/** The pixel behind each dot of a Braille character, from the lowest bit. */
const DOTS = [
  [0, 0],
  [0, 1],
  [0, 2],
  [1, 0],
  [1, 1],
  [1, 2],
  [0, 3],
  [1, 3],
] as const;

/** The pixels of a graphic display. While it holds nothing but text, it is shown as that text. */
export class Canvas {
  readonly grid: PixelGrid;
  private readonly pixels: Uint8Array;
  private readonly text: TextGrid;
  private hasGraphics = false;

  constructor(private readonly display: Display) {
    this.grid = display.pixels as PixelGrid;
    this.pixels = new Uint8Array(this.grid.width * this.grid.height);
    this.text = new TextGrid(display);
  }

  get(x: number, y: number): boolean {
    return this.pixels[y * this.grid.width + x] === 1;
  }

  set(x: number, y: number, isOn: boolean): void {
    if (this.get(x, y) !== isOn) this.hasGraphics = true;
    this.plot(x, y, isOn);
  }

  clear(): void {
    this.pixels.fill(0);
    this.text.clear();
    this.hasGraphics = false;
  }

  writeLine(line: number, position: number, text: string, advance = this.grid.advance): void {
    const left = position * advance;
    const top = line * PAGE_HEIGHT;
    for (let index = 0; index < text.length * advance * PAGE_HEIGHT; index++) {
      this.plot(left + Math.floor(index / PAGE_HEIGHT), top + (index % PAGE_HEIGHT), false);
    }
    drawText(showText(text, this.display.charset), (x, y) => this.plot(left + x, top + y, true), advance);
    if (advance === this.grid.advance) this.text.write(line, position, text);
    else this.hasGraphics = true;
  }

  show(isInverted: boolean): string[] {
    const { width, height } = this.grid;
    if (!this.hasGraphics) {
      return [...framed(this.text.show(), this.display.columns), ...(isInverted ? ["inverted"] : [])];
    }
    const cell = (column: number, row: number): number =>
      DOTS.reduce(
        (code, [x, y], bit) => code | (Number(this.get(2 * column + x, 4 * row + y) !== isInverted) << bit),
        BRAILLE,
      );
    const rows = Array.from({ length: height / 4 }, (_, row) =>
      String.fromCharCode(...Array.from({ length: width / 2 }, (_cell, column) => cell(column, row))),
    );
    return framed(rows, width / 2);
  }

  private plot(x: number, y: number, isOn: boolean): void {
    if (x < this.grid.width) this.pixels[y * this.grid.width + x] = Number(isOn);
  }
}
