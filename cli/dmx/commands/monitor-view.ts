import type { ChalkInstance } from "chalk";
import { printable } from "../../protocol/errors.ts";
import { appearance } from "../look/colour.ts";
import { Look } from "../look/look.ts";
import { isShut } from "../look/shutter.ts";
import type { Fixture } from "../rig/rig.ts";

const CELL_WIDTH = 4;
const LABEL_WIDTH = 5;

/** The monitor's screen: each fixture with a patch of its colour, then the channels, brighter the higher they are. */
export function drawMonitor(
  title: string,
  levels: Uint8Array,
  fixtures: readonly Fixture[],
  palette: ChalkInstance,
  columns: number,
): string[] {
  const look = new Look(levels);
  const nameWidth = Math.max(0, ...fixtures.map(({ name }) => name.length));
  const fixtureLines = fixtures.map((fixture) => {
    const light = look.light(fixture);
    const [red, green, blue] = isShut(light) ? [0, 0, 0] : appearance(light);
    const values = light.values.map(([name, value]) => (value > 0 ? `${name}=${value}` : palette.dim(`${name}=0`)));
    return `${palette.bgRgb(red, green, blue)("    ")} ${palette.bold(printable(fixture.name).padEnd(nameWidth))} ${values.join(" ")}`;
  });

  const perRow = [32, 16].find((count) => LABEL_WIDTH + count * CELL_WIDTH <= columns) ?? 8;
  const cell = (level: number): string => {
    const text = String(level).padStart(CELL_WIDTH);
    return level === 0 ? palette.dim(text) : palette.rgb(128 + (level >> 1), 96 + (level >> 1), 32)(text);
  };
  const rows: string[] = [];
  for (let start = 0; start < levels.length; start += perRow) {
    const row = [...levels.subarray(start, start + perRow)];
    // A whole universe does not fit most terminals, so its dark rows are left out.
    if (row.some(Boolean) || levels.length <= 8 * perRow) {
      rows.push(palette.cyan(`${start + 1}:`.padStart(LABEL_WIDTH)) + row.map(cell).join(""));
    }
  }
  return [
    `${palette.bold(title)}  ${palette.dim("Ctrl-C ends")}`,
    "",
    ...fixtureLines,
    ...(fixtures.length > 0 ? [""] : []),
    ...rows,
  ];
}
