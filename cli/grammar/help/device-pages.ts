import { listOperations, type Operation } from "../../protocol/operation.ts";
import type { Device, Field, Section } from "../../protocol/table.ts";
import type { DeviceGrammar } from "../options.ts";
import { describeField } from "./describe-field.ts";
import { optionRows, type Page, type Row } from "./page.ts";

const SECTION_TITLES: Readonly<Record<Section, string>> = {
  basic: "Basic functions",
  advanced: "Advanced functions",
  "callback-configuration": "Callback configuration",
  internal: "Internal functions",
};

/** A device's functions or callbacks under their headings. */
export function operationSections(device: Device, noun: DeviceGrammar["noun"]): [title: string, Operation[]][] {
  if (noun === "callback") return [["Callbacks", listOperations(device.callbacks)]];
  const operations = listOperations(device.functions);
  return Object.entries(SECTION_TITLES).map(([section, title]) => [
    title,
    operations.filter(({ message }) => message.section === section),
  ]);
}

export function summaryOf({ name, message, stream }: Operation): string {
  if (message.stream && !stream) return `One chunk of ${message.stream.name}`;
  return name === message.alias ? `Another name for ${message.name}` : (message.summary as string);
}

export function signatureOf({ name, inputs }: Operation): string {
  return [name, ...inputs.map((field) => `<${field.name}>`)].join(" ");
}

export function devicePage({ command, noun, deviceOptions }: DeviceGrammar, device: Device): Page {
  const row = (operation: Operation): Row => [operation.name, summaryOf(operation)];
  return {
    usage: `${command} ${device.name} [options] <uid> <${noun}>${command === "call" ? " [arguments]" : ""}`,
    summary: `${device.displayName}: ${device.summary}`,
    sections: [
      ...operationSections(device, noun).map(([title, operations]) => [title, operations.map(row)] as const),
      ["Options", optionRows(deviceOptions)],
    ],
    footer: `For the fields of a ${noun}: tinkerforge ${command} ${device.name} <uid> <${noun}> --help`,
  };
}

export function operationPage(grammar: DeviceGrammar, device: Device, operation: Operation): Page {
  const { inputs, outputs, message } = operation;
  const rows = (fields: readonly Field[]): Row[] => fields.map((field) => [field.name, ...describeField(field)]);
  return {
    usage: `${grammar.command} ${device.name} <uid> ${signatureOf(operation)} [options]`,
    summary: summaryOf(operation),
    sections: [
      ["Arguments", rows(inputs)],
      ["Output", rows(outputs)],
      ["Options", optionRows(grammar.operationOptions(outputs.length > 0))],
    ],
    footer: message.sinceFirmware && `Needs firmware ${message.sinceFirmware} or later.`,
  };
}
