import { describeField } from "../../cli/grammar/help/describe-field.ts";
import { operationSections, signatureOf, summaryOf } from "../../cli/grammar/help/device-pages.ts";
import type { Operation } from "../../cli/protocol/operation.ts";
import type { Device, Field } from "../../cli/protocol/table.ts";
import { bold, escaped, heading, literal, paragraph, subheading, tagged } from "./roff.ts";

/** The body of one device's manual page. */
export function deviceManual(device: Device): string[] {
  const { name, displayName, identifier, callbacks } = device;
  const usage = [
    `tinkerforge call ${name} <uid> <function> [arguments]`,
    ...(callbacks.length > 0 ? [`tinkerforge dispatch ${name} <uid> <callback>`] : []),
  ];
  const sections = [...operationSections(device, "function"), ...operationSections(device, "callback")].filter(
    ([, operations]) => operations.length > 0,
  );
  return [
    ...heading("Synopsis"),
    ...literal(usage.join("\n")),
    ...heading("Description"),
    ...paragraph(
      escaped(
        `The ${displayName} has device identifier ${identifier}. Below, arguments are in angle brackets and outputs end in an equals sign. The interface facts are Tinkerforge's, published under CC0.`,
      ),
    ),
    ...sections.flatMap(([title, operations]) => [...heading(title), ...operations.flatMap(describeOperation)]),
  ];
}

function describeOperation(operation: Operation): string[] {
  const { inputs, outputs, message } = operation;
  const sentences = [
    summaryOf(operation),
    message.sinceFirmware && `Needs firmware ${message.sinceFirmware} or later`,
  ].filter(Boolean);
  const entry = (term: string, field: Field): string[] => tagged(bold(term), ...describeField(field).map(escaped));
  const fields = [
    ...inputs.flatMap((field) => entry(`<${field.name}>`, field)),
    ...outputs.flatMap((field) => entry(`${field.name}=`, field)),
  ];
  const text = sentences.length > 0 ? `${sentences.join(". ")}.` : fields.length === 0 && "No arguments and no output.";
  return [...subheading(signatureOf(operation)), ...(text ? paragraph(escaped(text)) : []), ...fields];
}
