import { DISPLAYS, type DisplayName } from "../../devices/displays.ts";
import { demand, type Hardware, type Model } from "../model.ts";
import { Canvas } from "./canvas.ts";
import { GLYPH_WIDTH } from "./font.ts";

type Corners = [left: number, top: number, right: number, bottom: number];

/** The OLED 128x64 2.0 and the LCD 128x64: a frame buffer that shows at once, or when it is told to. */
export function bufferedDisplay(hardware: Hardware): Model {
  const display = DISPLAYS[hardware.table.name as DisplayName];
  const canvas = new Canvas(display);
  /** What the glass shows while it lags behind the buffer. Inverting needs no drawing, so both looks are kept. */
  let frozen: { plain: string[]; inverted: string[] } | undefined;
  const configuration = (): boolean[] => hardware.generic<boolean[]>("get-display-configuration").slice(-2);
  const snapshot = (): typeof frozen => ({ plain: canvas.show(false), inverted: canvas.show(true) });
  const drawIfAutomatic = (): void => {
    if (configuration()[1]) frozen = undefined;
  };
  return {
    handlers: {
      "write-pixels": (...inputs: [...Corners, boolean[]]) => {
        pointsIn(...(inputs.slice(0, 4) as Corners))
          .slice(0, inputs[4].length)
          .forEach(([x, y], index) => {
            canvas.set(x, y, inputs[4][index] as boolean);
          });
      },
      "read-pixels": (...corners: Corners) => [pointsIn(...corners).map(([x, y]) => canvas.get(x, y))],
      "clear-display": () => canvas.clear(),
      "write-line": (line: number, position: number, text: string) =>
        canvas.writeLine(line, position, text.slice(0, display.columns - position)),
      "write-line-2": (line: number, position: number, spacing: number, text: string) =>
        canvas.writeLine(line, position, text, GLYPH_WIDTH + spacing),
      "draw-buffered-frame": () => {
        frozen = configuration()[1] ? undefined : snapshot();
      },
    },
    afterSetting: {
      // Switching automatic drawing on draws nothing; the next write does.
      "set-display-configuration": () => {
        if (!configuration()[1]) frozen ??= snapshot();
      },
      "write-pixels": drawIfAutomatic,
      "clear-display": drawIfAutomatic,
      "write-line": drawIfAutomatic,
      "write-line-2": drawIfAutomatic,
    },
    view: () => {
      const isInverted = configuration()[0] === true;
      return frozen?.[isInverted ? "inverted" : "plain"] ?? canvas.show(isInverted);
    },
  };
}

function pointsIn(...[left, top, right, bottom]: Corners): [x: number, y: number][] {
  demand(left <= right && top <= bottom);
  const width = right - left + 1;
  return Array.from({ length: width * (bottom - top + 1) }, (_, index) => [
    left + (index % width),
    top + Math.floor(index / width),
  ]);
}
