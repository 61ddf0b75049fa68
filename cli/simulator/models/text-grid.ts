import { showText } from "../../devices/charsets.ts";
import type { Display } from "../../devices/displays.ts";

/** The characters on a display, as its own bytes. */
export class TextGrid {
  private lines: string[] = [];

  constructor(private readonly display: Display) {
    this.clear();
  }

  clear(): void {
    this.lines = Array(this.display.lines).fill(" ".repeat(this.display.columns));
  }

  write(line: number, position: number, text: string): void {
    const old = this.lines[line] as string;
    this.lines[line] = (old.slice(0, position) + text + old.slice(position + text.length)).slice(
      0,
      this.display.columns,
    );
  }

  show(): string[] {
    return this.lines.map((line) => showText(line, this.display.charset));
  }
}

export function framed(lines: readonly string[], width: number): string[] {
  return [`┌${"─".repeat(width)}┐`, ...lines.map((line) => `│${line}│`), `└${"─".repeat(width)}┘`];
}
