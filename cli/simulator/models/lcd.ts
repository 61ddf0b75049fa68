import { DISPLAYS, type DisplayName } from "../../devices/displays.ts";
import type { Hardware, Input, Model } from "../model.ts";
import type { Cancel } from "../timers.ts";
import { framed, TextGrid } from "./text-grid.ts";
import { tolerating } from "./tolerance.ts";

const TOLERANCES = { character: (rows: number[]) => rows.map((row) => row & 0x1f) };

/** The LCD 16x2 (firmware 2.0.1), with three buttons, and the LCD 20x4 (2.0.6), with four and a default text. */
export function lcd(hardware: Hardware): Model {
  const display = DISPLAYS[hardware.table.name as DisplayName];
  const grid = new TextGrid(display);
  const buttons: boolean[] = Array(display.lines === 2 ? 3 : 4).fill(false);
  let countdown: { endsAt: number; cancel: Cancel } | undefined;
  let restingCount = -1;

  const showDefaultText = (): void => {
    countdown = undefined;
    // Nothing is cleared first, so the rest of a longer line stays.
    for (let line = 0; line < display.lines; line++) {
      grid.write(line, 0, ...hardware.generic<[string]>("get-default-text", line));
    }
  };
  const button = (index: number): Input => ({
    field: { type: "bool" },
    apply(isPressed: boolean) {
      if (isPressed !== buttons[index]) hardware.emit(isPressed ? "button-pressed" : "button-released", index);
      buttons[index] = isPressed;
    },
  });
  return tolerating(hardware, TOLERANCES, {
    handlers: {
      "write-line": (line: number, position: number, text: string) => grid.write(line, position, text),
      "clear-display": () => grid.clear(),
      "is-button-pressed": (index: number) => [buttons[index]],
      "set-default-text-counter": (delayMs: number) => {
        countdown?.cancel();
        // The firmware counts down before it compares with 0, so a counter of 0 shows nothing.
        restingCount = Math.min(delayMs, -1);
        countdown =
          delayMs <= 0
            ? undefined
            : { endsAt: performance.now() + delayMs, cancel: hardware.timers.after(delayMs, showDefaultText) };
      },
      "get-default-text-counter": () => [
        countdown ? Math.max(0, Math.round(countdown.endsAt - performance.now())) : restingCount,
      ],
    },
    inputs: Object.fromEntries(buttons.map((_, index) => [`button${index}`, button(index)])),
    twin: (answers) =>
      Object.fromEntries(
        buttons.flatMap((_, index) => {
          const answer = answers<[boolean]>("is-button-pressed", index);
          return answer ? [[`button${index}`, answer[0]]] : [];
        }),
      ),
    view: () => [
      ...framed(grid.show(), display.columns),
      `backlight ${hardware.generic("is-backlight-on")[0] ? "on" : "off"}`,
    ],
  });
}
