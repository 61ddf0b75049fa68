import { Executor, type ExecutorOptions } from "../execute/executor.ts";
import type { Subject } from "../execute/fill-template.ts";
import { type Field, isArray, type Scalar } from "../protocol/table.ts";
import type { Session } from "../session/session.ts";
import type { Settings } from "../session/settings.ts";
import { itemFormatter, type Result, symbolFinder, valueFormatter } from "./format-value.ts";
import type { Printer } from "./printer.ts";
import { scaledForCommand } from "./rich-formats.ts";

/** Hands each record to `--execute`, with its values as they would be printed. */
export function executePrinter(
  session: Session,
  fields: readonly Field[],
  command: string,
  options: ExecutorOptions,
): Printer {
  const { settings } = session;
  const executor = new Executor(session, fields, command, options);
  const subjectFor = (field: Field, value: Result): Subject =>
    subjectOf(...(settings.units ? scaledForCommand(field, value, settings) : ([field, value] as const)), settings);
  return {
    record: (values) => executor.add(fields.map((field, index) => subjectFor(field, values[index] as Result))),
    flush() {},
    dropWaiting: () => executor.dropWaiting(),
    finish: () => executor.finish(),
  };
}

function subjectOf(field: Field, value: Result, settings: Settings): Subject {
  if (value === null) return { kind: "none", text: "None" };
  const format = itemFormatter(field, settings);
  const item = (each: Scalar): Subject =>
    typeof each === "string"
      ? { kind: "string", text: format(each), isFromDevice: true }
      : { kind: "number", text: format(each), number: each, isFloat: field.type === "float" };
  if (isArray(value)) return { kind: "tuple", length: value.length, at: (index) => item(value[index] as Scalar) };
  const isWord = typeof value === "boolean" || symbolFinder(field, settings)?.(value) !== undefined;
  return isWord ? { kind: "string", text: valueFormatter(field, settings)(value), isFromDevice: false } : item(value);
}
