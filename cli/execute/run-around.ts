import { readFileSync, statSync } from "node:fs";
import { constants } from "node:os";
import { execa } from "execa";
import type { Endpoint } from "../connection/endpoint.ts";
import { quote } from "../protocol/errors.ts";
import { sendSignal } from "../session/process-tree.ts";
import type { Session } from "../session/session.ts";
import { workingFolder } from "./working-folder.ts";

// The statuses a shell would give.
const CANNOT_EXECUTE = 126;
const NOT_FOUND = 127;
const KILLED_BASE = 128;

const MAX_SCRIPT_BYTES = 2 ** 20;
const LOOPBACK_OF: Readonly<Record<string, string>> = { "0.0.0.0": "127.0.0.1", "::": "::1" };

/**
 * Runs a command, without a shell, so that its `tinkerforge` calls reach the simulator. Resolves to its exit status.
 */
export async function runAround(
  [program = "", ...args]: readonly string[],
  simulator: Endpoint,
  { host, warn }: Session,
): Promise<number> {
  const env = {
    ...host.env,
    TINKERFORGE_HOST: LOOPBACK_OF[simulator.host] ?? simulator.host,
    TINKERFORGE_PORT: String(simulator.port),
    TINKERFORGE_SECRET: simulator.secret || undefined,
  };
  const detached = [program, ...args].some(signalsOwnGroup);
  const options = { env, extendEnv: false, reject: false, cleanup: false, cancelSignal: host.signal, detached };
  await host.stdout.flushed?.();
  await host.stderr.flushed?.();
  const child = execa(program, args, { ...options, stdio: "inherit", cwd: workingFolder() });
  const { exitCode, signal, code, isCanceled } = await child;
  if (detached && child.pid) sendSignal(-child.pid, "SIGTERM");
  if (exitCode !== undefined) return exitCode;
  if (isCanceled) return 1;
  if (signal) return KILLED_BASE + constants.signals[signal];
  warn(
    `error: cannot run ${quote(program)}: ${code === "ENOENT" ? "command not found" : code === "EACCES" ? "permission denied" : code}`,
  );
  return code === "ENOENT" ? NOT_FOUND : CANNOT_EXECUTE;
}

/**
 * Whether a word is, or names, a script with `kill -- -$$`, which works only for the leader of a process group. Node
 * can make a group only by way of a new session, which has no `/dev/tty`, so other commands do not get one.
 */
function signalsOwnGroup(word: string): boolean {
  const ownGroup = /\bkill\b.{1,20}-\$\$/;
  try {
    const stats = statSync(word);
    return stats.isFile() && stats.size <= MAX_SCRIPT_BYTES && ownGroup.test(readFileSync(word, "latin1"));
  } catch {
    return ownGroup.test(word);
  }
}
