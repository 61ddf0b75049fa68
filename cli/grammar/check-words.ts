import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import { type Definition, operandSlots, usageOf } from "./definition.ts";
import { GLOBAL_OPTIONS, type Option } from "./options.ts";
import { looksLikeArgument } from "./word-reader.ts";

/** Refuses the first word that looks like an option. The parser has taken those that it knows. */
export function checkOptions(operands: readonly string[], options: readonly Option[]): void {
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

export function checkOperands(path: readonly Definition[], operands: readonly string[]): void {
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
