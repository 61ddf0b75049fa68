/** In the order of the first Bricklet's error bits. A 2.0 counts the first two. */
const KINDS = [
  "overrun: received bytes were lost",
  "parity error: check --baud, --parity and --word-length",
  "framing error: check --baud, --stop-bits and --word-length",
];
const REPORT_INTERVAL_MS = 1000;

/** Tells of errors on the line: the first at once, and what follows in one line for each kind and second. */
export class LineErrors {
  private readonly unreported = KINDS.map(() => 0);
  private counts: readonly number[] = [];
  private timer: NodeJS.Timeout | undefined;

  constructor(private readonly warn: (message: string) => void) {}

  /** A 2.0 counts from power-up, and earlier errors are not ours. */
  startFrom(counts: readonly number[]): void {
    this.counts = counts;
  }

  addCounts(counts: readonly number[]): void {
    this.add(counts.map((count, kind) => Math.max(0, count - (this.counts[kind] ?? 0))));
    this.counts = counts;
  }

  /** One error comes as its symbol, several as their bits. */
  addKinds(error: string | number): void {
    const bits = typeof error === "number" ? error : 1 << KINDS.findIndex((kind) => kind.startsWith(error));
    this.add(KINDS.map((_, kind) => (bits >> kind) & 1));
  }

  /** Writes what has not been told yet. */
  report(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    for (const [kind, count] of this.unreported.entries()) {
      if (count > 0) this.warn(`${KINDS[kind]}${count > 1 ? ` (${count} times)` : ""}`);
    }
    this.unreported.fill(0);
  }

  private add(errors: readonly number[]): void {
    for (const [kind, count] of errors.entries()) this.unreported[kind] = (this.unreported[kind] ?? 0) + count;
    if (this.timer) return;
    this.report();
    this.timer = setTimeout(() => this.report(), REPORT_INTERVAL_MS);
  }
}
