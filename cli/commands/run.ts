import { interrupted } from "../connection/deadline.ts";
import { ConnectionPool } from "../connection/pool.ts";
import type { Definition } from "../grammar/definition.ts";
import { exitCodeFor, kindOf } from "../protocol/errors.ts";
import type { Host } from "../session/host.ts";
import { noteLine } from "../session/session.ts";
import { DEFAULT_SETTINGS } from "../session/settings.ts";
import { type CommandSet, DEVICE_COMMANDS, runWords } from "./run-words.ts";

const loadAdded = async (): Promise<readonly Definition[]> => (await import("./index.ts")).ADDED_COMMANDS;

const ALL_COMMANDS: CommandSet = {
  commands: new Map([
    ...DEVICE_COMMANDS,
    ["listen", async (reader, session) => (await import("./listen/listen.ts")).listen(reader, session)],
  ]),
  loadAdded,
};

/** Runs one command line and resolves to its exit code. It never rejects. */
export async function run(words: readonly string[], host: Host): Promise<number> {
  const pool = new ConnectionPool();
  const warn = (message: string): void => host.stderr.write(noteLine(message));
  const session = { host, pool, warn, settings: DEFAULT_SETTINGS, isLineMode: false, disabled: new Set<string>() };
  try {
    if (words[0] === "__complete") {
      await (await import("./completion/complete.ts")).complete(words[1] ?? "", await loadAdded(), session);
      return 0;
    }
    const status = await runWords(words, session, ALL_COMMANDS, host.env);
    if (typeof status === "number") return status;
    if (host.signal.aborted) throw interrupted();
    return 0;
  } catch (error) {
    if (kindOf(error) === "socket") {
      // A signal that has ended the daemon as well may be just behind.
      await new Promise((resolve) => setTimeout(resolve));
      if (host.signal.aborted) return exitCodeFor(interrupted());
    }
    if (kindOf(error) !== "interrupted" || !host.signal.aborted) await reportError(error, host);
    return exitCodeFor(error);
  } finally {
    await pool.close();
  }
}

export async function reportError(error: unknown, { stderr, env }: Host): Promise<void> {
  const { describeError } = await import("../session/describe-error.ts");
  const label = stderr.screen?.()
    ? (await import("../output/colour.ts")).paletteFor(stderr, env).red.bold("error:")
    : "error:";
  stderr.write(`tinkerforge: ${label} ${describeError(error)}\n`);
}
