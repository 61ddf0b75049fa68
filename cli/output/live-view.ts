import type { Output } from "../session/host.ts";

const [ENTER, LEAVE] = ["\x1b[?1049h\x1b[?25l\x1b[?7l", "\x1b[?7h\x1b[?25h\x1b[?1049l"];
const [HOME, CLEAR_LINE, CLEAR_REST] = ["\x1b[H", "\x1b[K", "\x1b[J"];

/** Runs `job` with a function that redraws the terminal's alternate screen, and gives the screen back afterwards. */
export async function withLiveView<T>(
  output: Output,
  job: (draw: (lines: readonly string[]) => void) => Promise<T>,
): Promise<T> {
  let shown = "";
  output.write(ENTER);
  try {
    return await job((lines) => {
      if (output.drained?.()) return;
      const screen = output.screen?.();
      // Clearing from the end of a full line would take its last character, so the rest is cleared from the next.
      const tail = lines.length < (screen?.rows ?? 0) ? `\n${CLEAR_REST}` : "";
      const text = `${HOME}${lines
        .slice(0, screen?.rows)
        .map((line) => CLEAR_LINE + line)
        .join("\n")}${tail}`;
      // A resized window needs the same text again.
      if (text + screen?.columns !== shown) output.write(text);
      shown = text + screen?.columns;
    });
  } finally {
    output.write(LEAVE);
  }
}
