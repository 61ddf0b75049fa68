import type { Host } from "../../session/host.ts";
import { type Definition, usageOf } from "../definition.ts";
import { HELP } from "../options.ts";
import { optionRows, printPage, type Row } from "./page.ts";

/** Help for the last command of `path`, with the options that it inherits. */
export function printDefinitionHelp(host: Host, path: readonly Definition[]): void {
  const { summary, commands = [], examples = [] } = path.at(-1) as Definition;
  printPage(host, {
    usage: usageOf(path),
    summary,
    sections: [
      ["Commands", commands.map((command): Row => [command.name, command.summary])],
      ["Options", optionRows([HELP, ...path.flatMap(({ options = [] }) => options)])],
    ],
    footer:
      examples.length > 0
        ? ["Examples:", ...examples.map((example) => `  tinkerforge ${example}`)].join("\n")
        : undefined,
  });
}
