import { type Definition, operandSlots } from "../../grammar/definition.ts";
import { CALL, type DeviceGrammar, DISPATCH, GLOBAL_OPTIONS, HELP, type Option } from "../../grammar/options.ts";
import { splitWords } from "../../grammar/split-words.ts";
import { DEVICE_NAMES, loadDevice } from "../../protocol/catalog.ts";
import { findOperation, listOperations } from "../../protocol/operation.ts";
import type { Field } from "../../protocol/table.ts";
import type { Session } from "../../session/session.ts";
import { COMPATIBLE_COMMANDS } from "../compatible.ts";
import { Cursor, Reached } from "./cursor.ts";
import { liveUids } from "./live-uids.ts";
import { FILES } from "./scripts.ts";

/** Stands for the cursor, so that a line ending in a space ends in an empty word. */
const MARK = "\0";

/** Prints what could complete the last word of `line`. Whatever goes wrong, it stays silent. */
export async function complete(line: string, added: readonly Definition[], session: Session): Promise<void> {
  let typed = "";
  try {
    const [program = "", ...words] = splitWords(line + MARK);
    if (/(^|\/)tinkerforge_mqtt$/.test(program)) words.unshift("mqtt");
    typed = (words.pop() ?? "").slice(0, -MARK.length);
    await new Completer(words, typed, session).walk(added);
  } catch (outcome) {
    const candidates = outcome instanceof Reached ? outcome.candidates : [];
    const matches = candidates.filter((each) => each === FILES || (each.startsWith(typed) && !/\p{Cc}/u.test(each)));
    session.host.stdout.write(matches.map((each) => `${each}\n`).join(""));
  }
}

class Completer {
  private readonly cursor: Cursor;
  private globals = new Map<string, string>();
  private path: Definition[] = [];

  constructor(
    words: string[],
    typed: string,
    private readonly session: Session,
  ) {
    this.cursor = new Cursor(words, typed, (option) => this.offer(option.value ?? "", []));
  }

  async walk(added: readonly Definition[]): Promise<void> {
    const name = await this.cursor.next(GLOBAL_OPTIONS, () => [
      ...Object.keys(COMPATIBLE_COMMANDS),
      ...added.map((each) => each.name),
    ]);
    this.globals = new Map(this.cursor.given);
    if (name === "call" || name === "dispatch") return this.walkTarget(name === "call" ? CALL : DISPATCH);
    if (name === "enumerate" || name === "listen") {
      return void (await this.cursor.next(COMPATIBLE_COMMANDS[name].options));
    }
    return this.walkDefinition(
      added.find((each) => each.name === name),
      [HELP],
    );
  }

  private async walkTarget(grammar: DeviceGrammar): Promise<void> {
    const { cursor } = this;
    const device = await loadDevice(await cursor.next(grammar.commandOptions, () => DEVICE_NAMES));
    if (!device) return;
    const messages = grammar === CALL ? device.functions : device.callbacks;
    await cursor.next(grammar.deviceOptions, () => liveUids(this.session, this.globals, [device.name]));
    const operation = findOperation(
      messages,
      await cursor.next(grammar.deviceOptions, () => listOperations(messages).map(({ name }) => name)),
    );
    if (!operation) return;
    const wordsFor = (field?: Field): string[] =>
      field?.symbols ? Object.keys(field.symbols.values) : field?.type === "bool" ? ["true", "false"] : [];
    for (const field of [...operation.inputs, undefined]) {
      await cursor.next(grammar.operationOptions(operation.outputs.length > 0), () => wordsFor(field));
    }
  }

  private async walkDefinition(definition: Definition | undefined, inherited: readonly Option[]): Promise<void> {
    if (!definition) return;
    this.path.push(definition);
    const { commands } = definition;
    const options = [...inherited, ...(definition.options ?? [])];
    if (commands) {
      const name = await this.cursor.next(options, () => commands.map((each) => each.name));
      return this.walkDefinition(
        commands.find((each) => each.name === name),
        options,
      );
    }
    const slots = operandSlots(definition).map((slot) => slot.slice(1, -1));
    const before: string[] = [];
    for (;;) {
      const slot = slots[before.length] ?? slots.findLast((each) => each.endsWith("...")) ?? "";
      before.push(await this.cursor.next(options, () => this.offer(slot, before)));
    }
  }

  /** Candidates for an operand or option value, by what it is called. */
  private async offer(slot: string, before: readonly string[]): Promise<readonly string[]> {
    const types = this.path.findLast(({ devices }) => devices)?.devices;
    if (slot === "uid" && types) return liveUids(this.session, this.globals, types);
    if (slot === "device:uid") return DEVICE_NAMES.map((name) => `${name}:`);
    if (slot === "bash|zsh|fish") return slot.split("|");
    if (/^(file|-- command)/.test(slot) || (slot.includes("profile") && /[./]/.test(this.cursor.typed))) return [FILES];
    const suggest = await this.path[0]?.loadSuggester?.();
    const { typed, given } = this.cursor;
    return suggest?.({ slot, before, typed, given, globals: this.globals }, this.session) ?? [];
  }
}
