import { kindOf } from "../protocol/errors.ts";
import { describeError } from "../session/describe-error.ts";
import type { Output } from "../session/host.ts";
import { noteLine } from "../session/session.ts";
import type { Log } from "./context.ts";

/** A log that nobody reads never holds the bridge up. */
export function createLog(stderr: Output, isDebugging: boolean): Log {
  const write = (stderr.offer ?? stderr.write).bind(stderr);
  const level = (label: string) => (message: string) => write(noteLine(label + message));
  return {
    debug: isDebugging ? level("debug: ") : () => {},
    info: level(""),
    warn: level("warning: "),
    error: level("error: "),
  };
}

/** An error as one line, in which advice on reaching the daemon names this command's options. */
export function explain(error: unknown): string {
  const text = describeError(error);
  if (!["socket", "authentication", "timeout"].includes(kindOf(error))) return text;
  return text.replace(/--(host|port)\b/g, "--ipcon-$1").replaceAll("--secret", "--ipcon-auth-secret");
}
