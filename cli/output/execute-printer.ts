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
  const executor = new Executor(session, fields, command, options);
  const makers = fields.map((field) => subjectMaker(field, session.settings));
  return {
    record: (values) => executor.add(makers.map((make, index) => make(values[index] as Result))),
    flush() {},
    dropWaiting: () => executor.dropWaiting(),
    finish: () => executor.finish(),
  };
}

function subjectMaker(field: Field, settings: Settings): (value: Result) => Subject {
  const plain = plainSubjectMaker(field, settings);
  if (!settings.units) return plain;
  const scaled = plainSubjectMaker({ ...field, type: "float", symbols: undefined }, settings);
  return (value) => {
    const amount = scaledForCommand(field, value, settings);
    return amount === undefined ? plain(value) : scaled(amount);
  };
}

function plainSubjectMaker(field: Field, settings: Settings): (value: Result) => Subject {
  const formatItem = itemFormatter(field, settings);
  const formatValue = valueFormatter(field, settings);
  const symbolOf = symbolFinder(field, settings);
  const item = (each: Scalar): Subject =>
    typeof each === "string"
      ? { kind: "string", text: formatItem(each), isFromDevice: true }
      : { kind: "number", text: formatItem(each), number: each, isFloat: field.type === "float" };
  return (value) => {
    if (value === null) return { kind: "none", text: "None" };
    if (isArray(value)) return { kind: "tuple", length: value.length, at: (index) => item(value[index] as Scalar) };
    const isWord = typeof value === "boolean" || symbolOf?.(value) !== undefined;
    return isWord ? { kind: "string", text: formatValue(value), isFromDevice: false } : item(value);
  };
}
