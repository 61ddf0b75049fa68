import { devicePage, operationPage } from "../grammar/help/device-pages.ts";
import { optionRows, printPage, type Row } from "../grammar/help/page.ts";
import { type DeviceGrammar, GLOBAL_OPTIONS } from "../grammar/options.ts";
import type { Operation } from "../protocol/operation.ts";
import type { Device } from "../protocol/table.ts";
import type { Host } from "../session/host.ts";
import { COMPATIBLE_COMMANDS, MAIN_SUMMARY } from "./compatible.ts";

/** `names` are those of the Shell bindings' commands that the caller may use. */
export function printMainHelp(
  host: Host,
  names: readonly string[],
  added: readonly { name: string; summary: string }[],
): void {
  const compatible = Object.entries(COMPATIBLE_COMMANDS).filter(([name]) => names.includes(name));
  const commands = [
    ...compatible.map(([name, { summary }]): Row => [name, summary]),
    ...added.map(({ name, summary }): Row => [name, summary]),
  ];
  printPage(host, {
    usage: "[options] <command> ...",
    summary: MAIN_SUMMARY,
    sections: [
      ["Commands", commands],
      ["Options", optionRows(GLOBAL_OPTIONS)],
    ],
    footer:
      "Every command, device and function takes --help.\nNo hardware? Try: tinkerforge simulate -- tinkerforge enumerate",
  });
}

export function printCommandHelp(host: Host, name: keyof typeof COMPATIBLE_COMMANDS, footer?: string): void {
  const { usage, summary, options } = COMPATIBLE_COMMANDS[name];
  printPage(host, { usage, summary, sections: [["Options", optionRows(options)]], footer });
}

/** Help for the deepest level of `call` or `dispatch` that the line reached. */
export function printTargetHelp(host: Host, grammar: DeviceGrammar, device?: Device, operation?: Operation): void {
  const { command, noun } = grammar;
  if (!device) printCommandHelp(host, command, `For a device's ${noun}s: tinkerforge ${command} <device> --help`);
  else printPage(host, operation ? operationPage(grammar, device, operation) : devicePage(grammar, device));
}
