import yargs, { type Argv } from "yargs";
import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { type Arguments, type Definition, operandSlots } from "./definition.ts";
import type { Output } from "./host.ts";
import { GLOBAL_OPTIONS, HELP, type Option } from "./options.ts";
import type { Session } from "./session.ts";
import { unknownName } from "./unknown-name.ts";
import { looksLikeArgument } from "./word-reader.ts";

const MAX_HELP_WIDTH = 110;

/** Parses the words after a command's name with yargs, and runs the command or subcommand they select. */
export async function runDefinition(root: Definition, words: readonly string[], session: Session): Promise<unknown> {
  const { stdout } = session.host;
  const parser = createParser(words, stdout);
  let path: Definition[] = [root];
  register(parser, path, (selected) => {
    path = selected;
  });

  let outcome: { error?: Error | null; output: string } = { output: "" };
  const parsed = await parser.parseAsync([root.name, ...words], {}, (error, _parsed, output) => {
    outcome = { error, output };
  });
  if (outcome.error) throw new TinkerforgeError("syntax", reword(outcome.error));
  if (outcome.output) return stdout.write(`${outcome.output}\n`);

  const definition = path.at(-1) as Definition;
  const { _: positional, "--": afterDashes = [], ...values } = parsed;
  const operands = [...positional.slice(path.length), ...(afterDashes as string[])].map(String);
  checkOptions(
    positional.map(String),
    path.flatMap(({ options = [] }) => options),
  );
  checkOperands(path, operands);
  const all = (name: string): string[] => [values[name] ?? []].flat().map(String);
  const args: Arguments = {
    operands,
    all,
    text: (name) => all(name).at(-1),
    flag: (name) => all(name).at(-1) === "true",
  };
  const action = await definition.load?.();
  return action?.(args, session);
}

/** Such as `dmx scene save [options] <name>`. */
export function usageOf(path: readonly Definition[]): string {
  const { commands, operands } = path.at(-1) as Definition;
  return [...path.map(({ name }) => name), "[options]", commands ? "<command>" : operands].filter(Boolean).join(" ");
}

function createParser(words: readonly string[], stdout: Output): Argv {
  const wantsHelp = words
    .slice(0, words.includes("--") ? words.indexOf("--") : undefined)
    .some((word) => word === "--help" || word === "-h");
  const parser = yargs()
    .scriptName("tinkerforge")
    .locale("en")
    .version(false)
    .help(false)
    .wrap(null)
    // Every value stays the text that was typed: a UID may look like a number.
    .parserConfiguration({
      "parse-numbers": false,
      "parse-positional-numbers": false,
      "camel-case-expansion": false,
      "dot-notation": false,
      "boolean-negation": false,
      "populate--": true,
      "unknown-options-as-args": true,
    });
  // With help on, yargs would take an operand `help` for a request, and spend time wrapping its text on every run.
  if (wantsHelp) {
    parser
      .help(HELP.name, HELP.help)
      .alias(HELP.name, "h")
      .wrap(Math.min(MAX_HELP_WIDTH, stdout.screen?.()?.columns ?? MAX_HELP_WIDTH));
  }
  return parser;
}

function reword({ message }: Error): string {
  return message
    .replace(/^Not enough arguments following: (.*)/, "--$1 needs a value")
    .replace(/^Argument unexpected for: (.*)/, "--$1 takes no value");
}

function register(parent: Argv, path: Definition[], select: (path: Definition[]) => void): void {
  const { name, summary, options = [], commands = [], examples = [] } = path.at(-1) as Definition;
  parent.command(name, summary, (parser) => {
    select(path);
    parser.usage(`Usage: tinkerforge ${usageOf(path)}\n\n${summary}.`);
    for (const option of options) {
      parser.option(option.name, {
        type: option.value ? "string" : "boolean",
        nargs: option.value ? 1 : 0,
        describe: option.help,
      });
    }
    if (examples.length > 0) {
      parser.epilogue(["Examples:", ...examples.map((example) => `  tinkerforge ${example}`)].join("\n"));
    }
    for (const command of commands) register(parser, [...path, command], select);
  });
}

/** yargs leaves the options that it does not know among the operands. */
function checkOptions(operands: readonly string[], options: readonly Option[]): void {
  const word = operands.find((each) => each.startsWith("-") && !looksLikeArgument(each))?.split("=", 1)[0];
  if (word === undefined) return;
  if (GLOBAL_OPTIONS.some(({ name }) => word === `--${name}`)) {
    throw new TinkerforgeError("syntax", `${word} is a global option, so it goes right after 'tinkerforge'`);
  }
  throw unknownName(
    "option",
    word,
    options.map(({ name }) => `--${name}`),
    "--help lists the options; an argument that starts with a dash goes after --",
  );
}

function checkOperands(path: readonly Definition[], operands: readonly string[]): void {
  const definition = path.at(-1) as Definition;
  const names = definition.commands?.map(({ name }) => name);
  if (names && operands[0] !== undefined) throw unknownName("command", operands[0], names);
  if (names) throw new TinkerforgeError("syntax", `missing <command>; choose from ${names.join(", ")}`);
  const slots = operandSlots(definition);
  const missing = slots.filter((slot) => slot.startsWith("<")).slice(operands.length);
  const extra = definition.operands?.includes("...") ? undefined : operands[slots.length];
  const problem =
    missing.length > 0 ? `missing ${missing.join(" ")}` : extra !== undefined && `unexpected argument ${quote(extra)}`;
  if (problem) throw new TinkerforgeError("syntax", `${problem}; usage: tinkerforge ${usageOf(path)}`);
}
