/** One packet from one sender. */
export interface Update {
  readonly source: string;
  /** The sender's UDP port, where `source` alone may stand for several programs. */
  readonly port?: number;
  readonly priority: number;
  readonly levels?: Uint8Array;
  readonly sequence?: number;
  /** The sender has ended its stream. */
  readonly isLast?: boolean;
}

/** Hears why a packet has no effect. `reason` is one of a few fixed texts, and `detail` is about this packet. */
export type Ignore = (reason: string, detail?: string) => void;

export interface Rules {
  readonly timeoutMs: number;
  readonly maxSources: number;
  /** Whether a packet is late, given how far its sequence number is ahead of the last, and the time since that. */
  isLate(step: number, elapsedMs: number): boolean;
}

interface Stream {
  readonly source: string;
  readonly priority: number;
  readonly levels: Uint8Array;
  readonly heardAt: number;
  sequence?: number;
  /**
   * A script has a new port at each run, so a new port replaces the others of its source. One that is heard again
   * after that belongs to another program, and stays beside them.
   */
  standing: "latest" | "replaced" | "concurrent";
}

/** A packet up to this far behind the last is a straggler; further behind, the sender has restarted. */
export const REORDER_WINDOW = 20;
const MAX_REPLACED = 32;

/** The senders of one universe. The highest priority wins, and among equals the highest level of each channel. */
export class Sources {
  private readonly streams = new Map<string, Stream>();

  constructor(
    private readonly rules: Rules,
    private readonly ignore: Ignore = () => {},
  ) {}

  accept({ source, port, priority, levels, sequence, isLast }: Update, nowMs: number): void {
    const active = this.active(nowMs);
    const key = `${source} ${port}`;
    const known = this.streams.get(key);
    if (known?.sequence !== undefined && sequence !== undefined) {
      if (this.rules.isLate(((sequence - known.sequence) << 24) >> 24, nowMs - known.heardAt)) {
        this.ignore("that are out of sequence");
        return;
      }
      known.sequence = sequence;
    }
    if (isLast) this.streams.delete(key);
    if (isLast || !levels) return;
    const earlier = known ?? active.find((stream) => stream.source === source && stream.standing === "latest");
    if (active.filter((stream) => stream !== earlier).length >= this.rules.maxSources) {
      this.ignore(`of further senders, as only ${this.rules.maxSources} are merged`);
      return;
    }
    if (active.some((stream) => stream !== earlier && stream.priority !== priority)) {
      this.ignore("of a lower priority than another sender's");
    }
    const standing = known && known.standing !== "latest" ? "concurrent" : "latest";
    if (earlier) earlier.standing = "replaced";
    this.streams.set(key, {
      source,
      priority,
      sequence,
      standing,
      heardAt: nowMs,
      levels: overlay(earlier?.levels, levels),
    });
  }

  /** Undefined while nobody sends. */
  merged(nowMs: number): Uint8Array | undefined {
    const all = this.active(nowMs);
    const top = Math.max(...all.map(({ priority }) => priority));
    const winners = all.filter(({ priority }) => priority === top).map(({ levels }) => levels);
    if (winners.length === 0) return undefined;
    return new Uint8Array(Math.max(...winners.map(({ length }) => length))).map((_, index) =>
      Math.max(...winners.map((levels) => levels[index] ?? 0)),
    );
  }

  /** Forgets the silent streams, and lists those that count. */
  private active(nowMs: number): Stream[] {
    for (const [key, { heardAt, standing }] of this.streams) {
      const isSpare = standing === "replaced" && this.streams.size > this.rules.maxSources + MAX_REPLACED;
      if (isSpare || nowMs - heardAt > this.rules.timeoutMs) this.streams.delete(key);
    }
    return [...this.streams.values()].filter(({ standing }) => standing !== "replaced");
  }
}

/** `levels`, and past their end what was there before. */
export function overlay(before: Uint8Array | undefined, levels: Uint8Array): Uint8Array {
  if (!before || before.length <= levels.length) return levels;
  const result = Uint8Array.from(before);
  result.set(levels);
  return result;
}
