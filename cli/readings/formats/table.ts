import type { ChalkInstance } from "chalk";
import { printable } from "../../protocol/errors.ts";
import { type Sample, textOf, unitOf } from "../round.ts";

const GAP = "  ";
const MIN_TREND_WIDTH = 8;
const MAX_TREND_WIDTH = 60;
const MIN_KEY_WIDTH = 10;

export interface TableOptions {
  readonly palette: ChalkInstance;
  readonly columns: number;
  /** Draws the recent course of a reading in exactly `width` characters. */
  trendOf?(sample: Sample, width: number): string;
}

/** One line for each reading. A narrow screen loses the devices' names first, then the trends, then the keys' middles. */
export function drawTable(samples: readonly Sample[], { palette, columns, trendOf }: TableOptions): string[] {
  const rows = samples.map((sample, index) => ({
    sample,
    key: sample.key,
    value: shownValue(sample),
    unit: sample.value === undefined ? "" : unitOf(sample),
    device: sample.source?.uid === samples[index - 1]?.source?.uid ? "" : deviceOf(sample),
  }));
  const widthOf = (texts: string[]): number => texts.reduce((most, text) => Math.max(most, text.length), 0);
  const valueWidth = widthOf(rows.map(({ value }) => value));
  const unitWidth = widthOf(samples.map(unitOf));
  const deviceWidth = widthOf(rows.map(({ device }) => device));
  const measureWidth = GAP.length + valueWidth + 1 + unitWidth;
  const keyWidth = Math.min(widthOf(rows.map(({ key }) => key)), Math.max(MIN_KEY_WIDTH, columns - measureWidth));
  const room = columns - keyWidth - measureWidth - GAP.length;
  const roomBesideDevice = room - GAP.length - deviceWidth;
  const showsDevice = trendOf ? roomBesideDevice >= 2 * MIN_TREND_WIDTH : room >= deviceWidth;
  const trendWidth = Math.min(MAX_TREND_WIDTH, showsDevice ? roomBesideDevice : room);

  return rows.map(({ sample, key, value, unit, device }) => {
    const paint = sample.value === undefined ? palette.yellow : palette.bold;
    const cells = [shorten(key, keyWidth), `${paint(value.padStart(valueWidth))} ${unit.padEnd(unitWidth)}`];
    if (trendOf && trendWidth >= MIN_TREND_WIDTH) cells.push(palette.cyan(trendOf(sample, trendWidth)));
    if (showsDevice && device) cells.push(palette.dim(device));
    return cells.join(GAP).trimEnd();
  });
}

/** Trailing zeros stay, so that a live value does not jump about. */
function shownValue(sample: Sample): string {
  if (sample.value === undefined) return "unknown";
  return typeof sample.value === "number" ? sample.value.toFixed(sample.decimals) : printable(textOf(sample));
}

function deviceOf({ source }: Sample): string {
  return source?.table.displayName ?? "";
}

/** Keys differ at both ends, in the UID and in the channel. */
function shorten(key: string, width: number): string {
  if (key.length <= width) return key.padEnd(width);
  const head = Math.ceil((width - 1) / 2);
  return `${key.slice(0, head)}…${key.slice(head + 1 - width)}`;
}
