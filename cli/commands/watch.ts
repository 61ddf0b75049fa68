import type { CallbackSink } from "../connection/callback-source.ts";
import type { Connection, Subscriber } from "../connection/connection.ts";
import { stayConnected } from "../connection/stay-connected.ts";
import { quote } from "../protocol/errors.ts";
import type { Result } from "../shell/format-value.ts";
import { countLiteral } from "../shell/literals.ts";
import type { Printer } from "../shell/printer.ts";
import type { Session } from "../shell/session.ts";
import { parseCount } from "../shell/settings.ts";
import { UnknownNameError } from "../shell/unknown-name.ts";
import type { Given } from "../shell/word-reader.ts";

export const FOREVER = -1;
const EXIT_AFTER_FIRST = 0;
const DURATIONS = new Map([
  ["forever", FOREVER],
  ["exit-after-first", EXIT_AFTER_FIRST],
]);
const MAX_TIMER_MS = 2 ** 31 - 1;

/** The common course of `dispatch` and `enumerate`: print records as they come, for as long as `--duration` says. */
export class Watcher {
  private readonly stop = new AbortController();
  private failure: { error: unknown } | undefined;
  private timer: NodeJS.Timeout | undefined;
  readonly durationMs: number;

  constructor(
    private readonly session: Session,
    given: Given,
    defaultDurationMs: number,
  ) {
    this.durationMs = parseDuration(given.get("duration"), session) ?? defaultDurationMs;
  }

  /** Ends the run with an error. */
  readonly fail = (error: unknown): void => {
    this.failure ??= { error };
    this.stop.abort();
  };

  /** `attach` is called for each new connection. */
  async run(printer: Printer, attach: (connection: Connection, sink: CallbackSink) => Subscriber): Promise<void> {
    const { host, pool, settings, warn } = this.session;
    const sink: CallbackSink = { record: (values) => this.record(printer, values), flush: () => printer.flush(), warn };
    const interrupt = (): void => this.stop.abort();
    host.signal.addEventListener("abort", interrupt);
    if (host.signal.aborted) interrupt();
    host.watchReader?.();
    try {
      const onConnect = (connection: Connection): Subscriber => {
        if (!this.timer && this.durationMs > 0) this.stopAfter(this.durationMs);
        return attach(connection, sink);
      };
      await stayConnected({ pool, endpoint: settings, signal: this.stop.signal, attach: onConnect, warn });
    } finally {
      clearTimeout(this.timer);
      host.signal.removeEventListener("abort", interrupt);
    }
    await printer.finish();
    if (this.failure) throw this.failure.error;
  }

  private record(printer: Printer, values: readonly Result[]): void {
    if (this.stop.signal.aborted) return;
    try {
      printer.record(values);
      if (this.durationMs === EXIT_AFTER_FIRST) this.stop.abort();
    } catch (error) {
      this.fail(error);
    }
  }

  private stopAfter(delayMs: number): void {
    const restMs = delayMs - MAX_TIMER_MS;
    this.timer = setTimeout(
      () => (restMs > 0 ? this.stopAfter(restMs) : this.stop.abort()),
      Math.min(delayMs, MAX_TIMER_MS),
    );
  }
}

function parseDuration(text: string | undefined, { settings }: Session): number | undefined {
  if (text === undefined) return undefined;
  if (!settings.symbolicInput || countLiteral(text) !== undefined) {
    return parseCount("--duration", text);
  }
  if (DURATIONS.has(text)) return DURATIONS.get(text);
  throw new UnknownNameError(`--duration ${quote(text)} is not a number of milliseconds or a symbol`, text, [
    ...DURATIONS.keys(),
  ]);
}
