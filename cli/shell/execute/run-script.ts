import type { Readable } from "node:stream";
import { execa } from "execa";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Host, Output } from "../host.ts";
import type { Session } from "../session.ts";
import type { Script } from "./script.ts";

/** Runs one command in `/bin/sh` and ignores its exit status, as the Shell bindings do. */
export async function runScript(script: Script, { host, isLineMode }: Session): Promise<void> {
  const options = { env: { ...host.env, ...script.env }, extendEnv: false, reject: false, buffer: false };
  const { code } =
    host.stdout.fd === undefined
      ? await runRelayed(script.source, options, host)
      : await runAttached(script.source, options, host, isLineMode);
  // A cancelled run reports the code of the abort reason, which is no failure to start.
  if (host.signal.aborted) return;
  if (code === "E2BIG") {
    throw new TinkerforgeError(
      "other",
      "the command with its values is longer than the system allows; read the plain output instead",
    );
  }
  if (code) throw new TinkerforgeError("other", `cannot start /bin/sh (${code})`);
}

type Options = { env: Host["env"]; extendEnv: boolean; reject: boolean; buffer: boolean };

function runAttached(source: string, options: Options, host: Host, isLineMode: boolean): Promise<{ code?: string }> {
  // The standard input of `batch` holds its next lines.
  const stdio = [isLineMode ? "ignore" : "inherit", "inherit", "inherit"] as const;
  return execa("/bin/sh", ["-c", source], { ...options, stdio, cancelSignal: host.signal, cleanup: false });
}

/** For an output that is no file descriptor. One pipe carries both streams, which keeps their order. */
async function runRelayed(source: string, options: Options, host: Host): Promise<{ code?: string }> {
  const child = execa("/bin/sh", ["-c", `exec 2>&1; ${source}`], { ...options, stdin: "ignore", detached: true });
  const killGroup = (): void => {
    try {
      if (child.pid) process.kill(-child.pid, "SIGKILL");
    } catch {
      // The group has ended by itself.
    }
    child.stdout.destroy();
  };
  host.signal.addEventListener("abort", killGroup);
  relay(child.stdout, host.stdout);
  // A syntax error in the first line is reported before the redirection takes effect.
  relay(child.stderr, host.stdout);
  try {
    return await child;
  } finally {
    host.signal.removeEventListener("abort", killGroup);
  }
}

function relay(from: Readable, to: Output): void {
  from.on("data", (chunk: Buffer) => {
    to.write(chunk);
    const drained = to.drained?.();
    if (!drained) return;
    from.pause();
    void drained.then(() => from.resume());
  });
}
