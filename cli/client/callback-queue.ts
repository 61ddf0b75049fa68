import { TinkerforgeError } from "../protocol/errors.ts";

const DONE = { done: true, value: undefined } as const;

/** Callbacks that wait for a `for await` loop. A full queue drops the newest, and says so where they would have come. */
export class CallbackQueue<Item> implements AsyncIterableIterator<Item> {
  /** Two stacks, since `shift` on a long array is slow. */
  private incoming: (Item | Gap)[] = [];
  private outgoing: (Item | Gap)[] = [];
  private readonly readers: (() => void)[] = [];
  private ending: { error?: unknown } | undefined;

  constructor(
    private readonly maxQueued: number,
    private readonly onLoss: ((count: number) => void) | undefined,
    private readonly onEnd: () => void,
  ) {}

  push(item: Item): void {
    const last = this.incoming.at(-1) ?? this.outgoing[0];
    if (this.incoming.length + this.outgoing.length < this.maxQueued) this.incoming.push(item);
    else if (last instanceof Gap) last.count++;
    else this.incoming.push(new Gap());
    this.readers.shift()?.();
  }

  /** With an error, what is queued is still delivered before it. */
  end(error?: unknown): void {
    if (!error) {
      this.incoming = [];
      this.outgoing = [];
    }
    if (!this.ending) this.onEnd();
    this.ending = { error };
    for (const wake of this.readers.splice(0)) wake();
  }

  async next(): Promise<IteratorResult<Item>> {
    for (;;) {
      if (this.outgoing.length === 0) {
        this.outgoing = this.incoming.reverse();
        this.incoming = [];
      }
      const entry = this.outgoing.pop();
      if (entry instanceof Gap) this.reportLoss(entry.count);
      else if (entry !== undefined) return { done: false, value: entry };
      else if (!this.ending) await new Promise<void>((wake) => this.readers.push(wake));
      else {
        const { error } = this.ending;
        this.ending = {};
        if (error) throw error;
        return DONE;
      }
    }
  }

  async return(): Promise<IteratorResult<Item>> {
    this.end();
    return DONE;
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.end();
  }

  private reportLoss(count: number): void {
    if (this.onLoss) return void this.onLoss(count);
    this.end();
    throw new TinkerforgeError(
      "overflow",
      `${count} callbacks were lost behind ${this.maxQueued} that waited; read them faster, raise maxQueued or give onLoss`,
    );
  }
}

class Gap {
  count = 1;
}
