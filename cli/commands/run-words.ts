import { VERSION } from "../generated/index.ts";
import type { Definition } from "../grammar/definition.ts";
import { resolveSettings } from "../grammar/global-options.ts";
import { GLOBAL_OPTIONS } from "../grammar/options.ts";
import { type Given, WordReader } from "../grammar/word-reader.ts";
import { TinkerforgeError } from "../protocol/errors.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import type { Environment } from "../session/host.ts";
import type { Session } from "../session/session.ts";
import type { Settings } from "../session/settings.ts";
import { call } from "./call.ts";

export type Command = (reader: WordReader, session: Session) => Promise<void>;

export interface CommandSet {
  readonly commands: ReadonlyMap<string, Command>;
  /** The commands that the Shell bindings lack, which a line with one of theirs never loads. */
  loadAdded?(): Promise<readonly Definition[]>;
  /** Hears the settings of the line, to report a failure in the form it asks for. */
  onSettings?(settings: Settings): void;
}

/** What the terminal, `listen` and `batch` have in common. Only `call` is loaded up front. */
export const DEVICE_COMMANDS: ReadonlyMap<string, Command> = new Map<string, Command>([
  ["call", call],
  ["dispatch", async (reader, session) => (await import("./dispatch.ts")).dispatch(reader, session)],
  ["enumerate", async (reader, session) => (await import("./enumerate.ts")).enumerate(reader, session)],
]);

/**
 * Runs `[global options] <command> ...`. The options, and `defaults` from the environment, apply over the session's
 * settings.
 */
export async function runWords(
  words: readonly string[],
  base: Session,
  set: CommandSet,
  defaults?: Environment,
): Promise<unknown> {
  const reader = new WordReader(words, base.disabled);
  const given: Given = new Map();
  const name = reader.nextArgument(GLOBAL_OPTIONS, given);
  const command = set.commands.get(name ?? "");
  const added = command ? [] : ((await set.loadAdded?.()) ?? []);
  if (given.has("help")) return (await import("./help.ts")).printMainHelp(base.host, [...set.commands.keys()], added);
  if (given.has("version")) return base.host.stdout.write(`${VERSION}\n`);

  const open = (): Session => {
    const session =
      given.size > 0 || defaults ? { ...base, settings: resolveSettings(base.settings, given, defaults) } : base;
    set.onSettings?.(session.settings);
    return session;
  };
  if (command) {
    reader.descend();
    return command(reader, open());
  }
  const definition = added.find((each) => each.name === name);
  if (definition) {
    const end = await definition.loadEnding?.();
    const running = runAdded(definition, reader.rest(), open);
    return end ? end(running, base.host) : running;
  }
  open();
  const names = [...set.commands.keys(), ...added.map((each) => each.name)];
  if (name !== undefined) throw unknownName("command", name, names);
  throw new TinkerforgeError("syntax", `missing <command>; choose from ${names.join(", ")}, or see --help`);
}

async function runAdded(definition: Definition, words: readonly string[], open: () => Session): Promise<unknown> {
  const session = open();
  if (definition.loadWithParser) return (await definition.loadWithParser())(words, session, definition);
  if (definition.startsQuickly)
    return (await import("../grammar/run-quickly.ts")).runQuickly(definition, words, session);
  return (await import("../grammar/run-definition.ts")).runDefinition(definition, words, session);
}
