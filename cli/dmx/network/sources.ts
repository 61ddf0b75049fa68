/** One packet from one sender. */
export interface Update {
  readonly source: string;
  readonly priority: number;
  readonly levels?: Uint8Array;
  readonly sequence?: number;
  /** The sender has ended its stream. */
  readonly isLast?: boolean;
}

interface Source {
  readonly priority: number;
  readonly levels: Uint8Array;
  readonly heardAt: number;
  sequence?: number;
}

/** A packet up to this far behind the last is a straggler; further behind, the sender has restarted. */
const REORDER_WINDOW = 20;

/** The senders of one universe. The highest priority wins, and among equals the highest level of each channel. */
export class Sources {
  private readonly sources = new Map<string, Source>();

  constructor(private readonly rules: { readonly timeoutMs: number; readonly maxSources: number }) {}

  accept({ source, priority, levels, sequence, isLast }: Update, nowMs: number): void {
    this.dropSilent(nowMs);
    const known = this.sources.get(source);
    if (known?.sequence !== undefined && sequence !== undefined) {
      const step = ((sequence - known.sequence) << 24) >> 24;
      if (step <= 0 && step > -REORDER_WINDOW) return;
      known.sequence = sequence;
    }
    if (isLast) this.sources.delete(source);
    else if (levels && (known || this.sources.size < this.rules.maxSources)) {
      this.sources.set(source, { priority, levels, sequence, heardAt: nowMs });
    }
  }

  /** Undefined while nobody sends. */
  merged(nowMs: number): Uint8Array | undefined {
    this.dropSilent(nowMs);
    const all = [...this.sources.values()];
    const top = Math.max(...all.map(({ priority }) => priority));
    const winners = all.filter(({ priority }) => priority === top).map(({ levels }) => levels);
    if (winners.length === 0) return undefined;
    return new Uint8Array(Math.max(...winners.map(({ length }) => length))).map((_, index) =>
      Math.max(...winners.map((levels) => levels[index] ?? 0)),
    );
  }

  private dropSilent(nowMs: number): void {
    for (const [name, { heardAt }] of this.sources) {
      if (nowMs - heardAt > this.rules.timeoutMs) this.sources.delete(name);
    }
  }
}
