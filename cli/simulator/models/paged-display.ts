import { DISPLAYS, type DisplayName, PAGE_HEIGHT } from "../../devices/displays.ts";
import { demand, type Hardware, type Model } from "../model.ts";
import { Canvas } from "./canvas.ts";

/** The first OLEDs: bytes of 8 pixels flow into a window, column by column and then row by row. */
export function pagedDisplay(hardware: Hardware): Model {
  const display = DISPLAYS[hardware.table.name as DisplayName];
  const canvas = new Canvas(display);
  const whole = { left: 0, top: 0, columns: canvas.grid.width, rows: display.lines };
  let window = whole;
  let cursor = 0;
  let written = 0;

  const put = (byte: number): void => {
    const x = window.left + (cursor % window.columns);
    const row = window.top + Math.floor(cursor / window.columns);
    for (let bit = 0; bit < PAGE_HEIGHT; bit++) canvas.set(x, row * PAGE_HEIGHT + bit, ((byte >> bit) & 1) === 1);
    cursor = (cursor + 1) % (window.columns * window.rows);
  };
  return {
    isLenient: true,
    handlers: {
      // A window that is too large or inside out is bent into shape, not refused.
      "new-window": (fromColumn: number, toColumn: number, fromRow: number, toRow: number) => {
        const right = Math.min(toColumn, whole.columns - 1);
        const bottom = Math.min(toRow, whole.rows - 1);
        const left = Math.min(fromColumn, right);
        const top = Math.min(fromRow, bottom);
        window = { left, top, columns: right - left + 1, rows: bottom - top + 1 };
        cursor = 0;
      },
      // The write that fills the window loses its surplus. A new window does not restart the count.
      write: (bytes: number[]) => {
        const room = window.columns * window.rows - written;
        written = room > bytes.length ? written + bytes.length : 0;
        bytes.slice(0, Math.max(0, room)).forEach(put);
      },
      "clear-display": () => {
        if (window.columns === whole.columns && window.rows === whole.rows) canvas.clear();
        else for (let count = window.columns * window.rows; count > 0; count--) put(0);
      },
      "write-line": (line: number, position: number, text: string) => {
        demand(line < display.lines && position < display.columns);
        canvas.writeLine(line, position, text.slice(0, display.columns - position));
        cursor = 0;
      },
    },
    view: () => canvas.show(hardware.generic("get-display-configuration").at(-1) === true),
  };
}
