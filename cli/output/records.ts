import { printable } from "../protocol/errors.ts";
import type { Session } from "../session/session.ts";

type Item = string | number | boolean;

/** A key and its value; numbers are printed with `decimals` places if that is given. */
type Entry = readonly [key: string, value: Item | readonly Item[], decimals?: number];

/** One result of an added command, whose keys need not be the same each time. */
export type Entries = readonly Entry[];

/** Prints records as key=value lines, grouped as `dispatch` groups them. */
export function printRecords(session: Session, records: readonly Entries[]): void {
  const texts = records.map((entries) => formatRecord(session, entries, "\n"));
  const text = texts.join(
    !session.settings.json && records.some((entries) => entries.length > 1) ? session.settings.groupSeparator : "",
  );
  if (text !== "") session.host.stdout.write(text);
}

/** Prints one record on one line. */
export function printLine(session: Session, entries: Entries): void {
  session.host.stdout.write(formatRecord(session, entries, " "));
}

function formatRecord({ settings }: Session, entries: Entries, joint: string): string {
  if (settings.json) return `${JSON.stringify(Object.fromEntries(entries.map(([key, value]) => [key, value])))}\n`;
  const format = ([key, value, decimals]: Entry): string => {
    const items = [value]
      .flat()
      .map((item) => (typeof item === "number" && decimals ? item.toFixed(decimals) : printable(String(item))));
    return `${printable(key)}=${items.join(settings.itemSeparator)}`;
  };
  return entries.length > 0 ? `${entries.map(format).join(joint)}\n` : "";
}
