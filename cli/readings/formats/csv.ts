// CSV as RFC 4180 has it, in the dialects that spreadsheets use.
import { WarnOnce } from "../../connection/warnings.ts";
import { type Round, type Sample, textOf, unitOf } from "../round.ts";
import type { Formatter } from "./text.ts";

export const TIME_COLUMN = "time";
/** A spreadsheet takes a cell that starts like this for a formula. */
const FORMULA = /^\s*[=+\-@＝＋－＠]/;

export interface Dialect {
  readonly separator: string;
  readonly hasDecimalComma: boolean;
  readonly lineEnd: string;
}

/** The columns of one table, which never change. */
export class CsvTable {
  private readonly warnings: WarnOnce;
  /** By a sample's key: its column, or -1. */
  private readonly places = new Map<string, number>();

  constructor(
    readonly headings: readonly string[],
    readonly dialect: Dialect,
    warn: (message: string) => void,
  ) {
    this.warnings = new WarnOnce(warn);
  }

  static headingsFor(samples: readonly Sample[], hasUnits: boolean): string[] {
    const headingOf = (sample: Sample): string => {
      const unit = hasUnits && unitOf(sample) ? ` (${unitOf(sample)})` : "";
      return `${FORMULA.test(sample.key) ? "'" : ""}${sample.key}${unit}`;
    };
    return [TIME_COLUMN, ...samples.map(headingOf)];
  }

  get header(): string {
    return this.line(this.headings);
  }

  /** A heading still fits after a spreadsheet has dropped its guard or changed its letter case. */
  placeOf(key: string): number {
    const known = this.places.get(key);
    if (known !== undefined) return known;
    const taken = new Set([0, ...this.places.values()]);
    const exact = (heading: string): string => heading;
    const bare = (heading: string): string => heading.trim().replace(/^'/, "");
    const unitless = (heading: string): string => bare(heading).replace(/ \([^()]*\)$/, "");
    const found = [exact, bare, unitless].map((form) =>
      this.headings.findIndex((heading, index) => !taken.has(index) && [key, key.trim()].includes(form(heading))),
    );
    // UIDs differ by their letter case, so another case counts only where the whole heading is in one.
    const isRecased = (heading: string): boolean => [key.toUpperCase(), key.toLowerCase()].includes(unitless(heading));
    found.push(this.headings.findIndex((heading, index) => !taken.has(index) && isRecased(heading)));
    const place = found.find((index) => index >= 0) ?? -1;
    this.places.set(key, place);
    return place;
  }

  row({ time, samples }: Round): string {
    const cells = this.headings.map(() => "");
    cells[0] = localIsoTime(time);
    for (const sample of samples) {
      const place = this.placeOf(sample.key);
      const hasComma = this.dialect.hasDecimalComma && typeof sample.value === "number";
      if (place >= 0) cells[place] = hasComma ? textOf(sample).replace(".", ",") : textOf(sample);
      else this.warnings.warn(`${sample.key} is left out, since the columns of a CSV log are fixed and it has none`);
    }
    return this.line(cells);
  }

  line(cells: readonly string[]): string {
    const { separator, lineEnd } = this.dialect;
    // Another program may split at another separator, and then find a formula.
    const needsQuotes = (cell: string, index: number): boolean =>
      cell.includes(separator) || /["\r\n]/.test(cell) || (cells === this.headings && index > 0 && /[,;\t]/.test(cell));
    const quoted = cells.map((cell, index) => (needsQuotes(cell, index) ? `"${cell.replaceAll('"', '""')}"` : cell));
    return quoted.join(separator) + lineEnd;
  }
}

export interface CsvOptions {
  readonly dialect: Dialect;
  readonly hasUnits: boolean;
  /** The selectors name every reading, so the columns are known before the daemon has answered. */
  readonly areKeysKnown: boolean;
  warn(message: string): void;
}

/** Undefined while the round cannot tell the columns yet. */
export function newTable(round: Round, { dialect, hasUnits, areKeysKnown, warn }: CsvOptions): CsvTable | undefined {
  if (round.samples.length === 0 || !(round.isConnected || areKeysKnown)) return undefined;
  return new CsvTable(CsvTable.headingsFor(round.samples, hasUnits), dialect, warn);
}

export function csvFormatter(options: CsvOptions): Formatter {
  let table: CsvTable | undefined;
  return (round) => {
    if (table) return table.row(round);
    table = newTable(round, options);
    return table ? table.header + table.row(round) : "";
  };
}

/** The cells of one line. */
export function splitCells(line: string, separator: string): string[] {
  const cells = [""];
  let isQuoted = false;
  let previous = "";
  for (const char of line) {
    if (char === '"') isQuoted = !isQuoted;
    const isEscapedQuote = char === '"' && isQuoted && previous === '"';
    if (char === separator && !isQuoted) cells.push("");
    else if (char !== '"' || isEscapedQuote) cells[cells.length - 1] += char;
    previous = char;
  }
  return cells;
}

function localIsoTime(time: Date): string {
  const offsetMinutes = -time.getTimezoneOffset();
  const local = new Date(time.getTime() + offsetMinutes * 60_000).toISOString().slice(0, -1);
  const offset = new Date(Math.abs(offsetMinutes) * 60_000).toISOString().slice(11, 16);
  return `${local}${offsetMinutes < 0 ? "-" : "+"}${offset}`;
}
