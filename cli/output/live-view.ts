import type { Output } from "../session/host.ts";

const ENTER = "\x1b[?1049h\x1b[?25l\x1b[?7l";
const LEAVE = "\x1b[?7h\x1b[?25h\x1b[?1049l";
const HOME = "\x1b[H";
const CLEAR_LINE = "\x1b[K";
const CLEAR_REST = "\x1b[J";

/** The terminal's alternate screen, from now until `close`. */
export class LiveView {
  private shown = "";

  constructor(private readonly output: Output) {
    output.write(ENTER);
  }

  readonly draw = (lines: readonly string[]): void => {
    if (this.output.drained?.()) return;
    const screen = this.output.screen?.();
    // Clearing from the end of a full line would take its last character, so the rest is cleared from the next.
    const tail = lines.length < (screen?.rows ?? 0) ? `\n${CLEAR_REST}` : "";
    const visible = lines.slice(0, screen?.rows).map((line) => CLEAR_LINE + line);
    const text = HOME + visible.join("\n") + tail;
    // A resized window needs the same text again.
    if (text + screen?.columns !== this.shown) this.output.write(text);
    this.shown = text + screen?.columns;
  };

  close(): void {
    this.output.write(LEAVE);
  }
}

/** Runs `job` with a function that redraws a live view, and gives the screen back afterwards. */
export async function withLiveView<T>(output: Output, job: (draw: LiveView["draw"]) => Promise<T>): Promise<T> {
  const view = new LiveView(output);
  try {
    return await job(view.draw);
  } finally {
    view.close();
  }
}
