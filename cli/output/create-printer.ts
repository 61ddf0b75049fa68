import type { ExecutorOptions } from "../execute/executor.ts";
import type { Field } from "../protocol/table.ts";
import type { Session } from "../session/session.ts";
import { type Result, valueFormatter } from "./format-value.ts";
import type { Printer } from "./printer.ts";

interface PrinterOptions extends ExecutorOptions {
  /** The text of `--execute`. */
  readonly command?: string;
}

/** Throws for a faulty `--execute` command, so call it before connecting. */
export async function createPrinter(
  session: Session,
  fields: readonly Field[],
  options: PrinterOptions = {},
): Promise<Printer> {
  const { settings, isLineMode, host } = session;
  if (options.command !== undefined) {
    return (await import("./execute-printer.ts")).executePrinter(session, fields, options.command, options);
  }
  const rich = settings.json || settings.units ? await import("./rich-formats.ts") : undefined;
  const format =
    rich && settings.json
      ? rich.jsonFormatter(fields, settings)
      : keyValueFormatter(session, fields, rich?.unitFormatter ?? valueFormatter);
  const groupSeparator = fields.length > 1 && !isLineMode && !settings.json ? settings.groupSeparator : "";
  let separator = "";
  let pending = "";
  const flush = (): undefined => {
    if (pending !== "") host.stdout.write(pending);
    pending = "";
  };
  const record = (values: readonly Result[]): void => {
    pending += `${separator}${format(values)}\n`;
    separator = groupSeparator;
  };
  return { record, flush, finish: flush };
}

/** Prints names sorted by code point. */
export function printList({ host, isLineMode, settings }: Session, key: string, names: readonly string[]): void {
  const sorted = names.toSorted();
  host.stdout.write(`${settings.json ? JSON.stringify({ [key]: sorted }) : sorted.join(isLineMode ? "\t" : "\n")}\n`);
}

function keyValueFormatter(
  { settings, isLineMode }: Session,
  fields: readonly Field[],
  formatterFor: typeof valueFormatter,
): (values: readonly Result[]) => string {
  const joint = isLineMode ? "\t" : "\n";
  const columns = fields.map((field, index) => ({
    label: `${index > 0 ? joint : ""}${field.name}=`,
    format: formatterFor(field, settings),
  }));
  return (values) => {
    let text = "";
    let index = 0;
    for (const { label, format } of columns) text += label + format(values[index++] as Result);
    return text;
  };
}
