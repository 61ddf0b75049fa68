import { locate, TinkerforgeError, within } from "../../protocol/errors.ts";
import type { Field } from "../../protocol/table.ts";
import type { Result } from "../format-value.ts";
import type { Printer } from "../printer.ts";
import type { Session } from "../session.ts";
import { fillPlaceholder } from "./fill-placeholder.ts";
import { runScript } from "./run-script.ts";
import { buildScript, type Script } from "./script.ts";
import { type Placeholder, parseTemplate } from "./template.ts";

const MAX_QUEUED_RUNS = 10_000;
const MAX_QUEUED_SIZE = 16 * 2 ** 20;

/** Runs the `--execute` command for each record, one at a time and in order. */
export class Executor implements Printer {
  private readonly template: (string | Placeholder)[];
  private readonly queue: Script[] = [];
  private queuedSize = 0;
  private running: Promise<void> | undefined;

  constructor(
    private readonly session: Session,
    private readonly fields: readonly Field[],
    command: string,
    private readonly onError?: (error: unknown) => void,
  ) {
    this.template = within("--execute", () => parseTemplate(command, fields));
  }

  record(values: readonly Result[]): void {
    const script = within("--execute", () => this.scriptFor(values));
    this.queuedSize += sizeOf(script);
    if (this.queue.push(script) > MAX_QUEUED_RUNS || this.queuedSize > MAX_QUEUED_SIZE) {
      const count = this.queue.splice(0).length;
      throw new TinkerforgeError(
        "other",
        `--execute cannot keep up: ${count} waiting runs were dropped. Use a quicker command or a longer callback period`,
      );
    }
    if (this.running) return;
    this.running = this.work();
    this.running.catch((error) => this.onError?.(error));
  }

  flush(): void {}

  finish(): Promise<void> | undefined {
    return this.running;
  }

  private scriptFor(values: readonly Result[]): Script {
    const pieces = this.template.flatMap((part) => {
      if (typeof part === "string") return [part];
      const { fieldIndex } = part;
      return fillPlaceholder(
        part,
        this.fields[fieldIndex] as Field,
        values[fieldIndex] as Result,
        this.session.settings,
      );
    });
    return buildScript(pieces);
  }

  private async work(): Promise<void> {
    const { host } = this.session;
    for (let script = this.queue.shift(); script; script = host.signal.aborted ? undefined : this.queue.shift()) {
      this.queuedSize -= sizeOf(script);
      await runScript(script, this.session).catch((error) => Promise.reject(locate("--execute", error)));
    }
    this.running = undefined;
  }
}

function sizeOf({ source, env }: Script): number {
  return Object.values(env).reduce((size, text) => size + text.length, source.length);
}
