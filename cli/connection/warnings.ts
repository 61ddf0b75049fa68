// What keeps a problem that lasts from flooding the log.

type Warn = (message: string) => void;

const REPORT_EVERY_MS = 5000;

/** Gives each warning once, until `clear` says that the trouble is over. */
export class WarnOnce {
  private readonly given = new Set<string>();

  constructor(private readonly write: Warn) {}

  /** A `detail` is added in brackets, and does not make the warning a new one. */
  readonly warn = (message: string, detail?: string): void => {
    if (!this.given.has(message)) this.write(detail ? `${message} (${detail})` : message);
    this.given.add(message);
  };

  clear(): void {
    this.given.clear();
  }
}

/** Tells of the first drop at once, and of further ones as a count. */
export class DropCounter {
  private count = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly warn: Warn,
    private readonly noun: string,
    private readonly reason: string,
  ) {}

  add(count = 1): void {
    this.count += count;
    if (!this.timer) this.report();
  }

  /** Tells what has not been told yet. */
  report(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.count === 0) return;
    this.warn(`dropped ${this.count} ${this.noun}${this.count === 1 ? "" : "s"}: ${this.reason}`);
    this.count = 0;
    this.timer = setTimeout(() => this.report(), REPORT_EVERY_MS).unref();
  }
}
