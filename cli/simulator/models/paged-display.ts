import { DISPLAYS, type Display, PAGE_HEIGHT } from "../../protocol/displays.ts";
import { demand, type Hardware, type Model } from "../model.ts";
import { Canvas } from "./canvas.ts";

/** The first OLEDs: bytes of 8 pixels flow into a window, column by column and then row by row. */
export function pagedDisplay(hardware: Hardware): Model {
  const display = DISPLAYS[hardware.table.name] as Display;
  const canvas = new Canvas(display);
  const whole = { left: 0, top: 0, columns: canvas.grid.width, rows: display.lines };
  let window = whole;
  let cursor = 0;

  const put = (byte: number): void => {
    const [x, row] = [window.left + (cursor % window.columns), window.top + Math.floor(cursor / window.columns)];
    for (let bit = 0; bit < PAGE_HEIGHT; bit++) canvas.set(x, row * PAGE_HEIGHT + bit, ((byte >> bit) & 1) === 1);
    cursor = (cursor + 1) % (window.columns * window.rows);
  };
  return {
    handlers: {
      "new-window": (left: number, right: number, top: number, bottom: number) => {
        demand(left <= right && top <= bottom);
        window = { left, top, columns: right - left + 1, rows: bottom - top + 1 };
        cursor = 0;
      },
      write: (bytes: number[]) => bytes.forEach(put),
      "clear-display": () => {
        cursor = 0;
        if (window.columns === whole.columns && window.rows === whole.rows) canvas.clear();
        else {
          Array(window.columns * window.rows)
            .fill(0)
            .forEach(put);
        }
      },
      "write-line": (line: number, position: number, text: string) => canvas.writeLine(line, position, text),
    },
    view: () => canvas.show(hardware.generic("get-display-configuration").at(-1) === true),
  };
}
