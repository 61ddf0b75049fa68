import { kindOf } from "../protocol/errors.ts";
import { describeError } from "../session/describe-error.ts";
import type { Output } from "../session/host.ts";
import { noteLine } from "../session/session.ts";
import type { Log } from "./context.ts";

const REPORT_EVERY_MS = 5000;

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

/** Logs the first drop at once and further ones as a count, so that a flood does not become one of the log. */
export class DropCounter {
  private count = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly log: Log,
    private readonly reason: string,
  ) {}

  add(): void {
    this.count++;
    if (!this.timer) this.report();
  }

  /** Logs what has not been logged yet. */
  report(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.count === 0) return;
    this.log.warn(`dropped ${this.count} ${this.count === 1 ? "message" : "messages"}: ${this.reason}`);
    this.count = 0;
    this.timer = setTimeout(() => this.report(), REPORT_EVERY_MS).unref();
  }
}
