import type { Connection } from "../connection/connection.ts";
import type { Endpoint } from "../connection/endpoint.ts";
import { Link, type LinkPolicy } from "../connection/link.ts";
import { onAbort } from "../connection/pause.ts";
import { ConnectionPool } from "../connection/pool.ts";
import { TinkerforgeError } from "../protocol/errors.ts";

/** A link that runs in the background, from `connect` to `close`. */
export class OpenLink {
  /** Why the link has ended, unless it was closed. */
  failure: TinkerforgeError | undefined;
  /** Settles with the first connection. */
  readonly isUp: Promise<void>;
  private readonly link: Link;
  private readonly stop = new AbortController();
  readonly ended = this.stop.signal;
  private readonly running: Promise<void>;

  /** A failure after the first connection goes to the policy's `onOutage`. */
  constructor(endpoint: Endpoint, policy: LinkPolicy, signal: AbortSignal | undefined) {
    const pool = new ConnectionPool();
    this.link = new Link(pool, endpoint, policy);
    const stopWaiting = onAbort(signal, () => this.stop.abort());
    this.isUp = new Promise((resolve, reject) => {
      onAbort(this.ended, () => (this.failure ? reject(this.failure) : resolve()));
      this.link.attach(() => {
        resolve();
        return {};
      });
    });
    this.running = this.link
      .run(this.ended)
      .catch((error) => {
        this.failure = error;
        if (this.link.hasConnected) policy.onOutage(error);
        this.stop.abort();
      })
      .then(stopWaiting)
      .then(() => pool.close());
  }

  /** Throws once the link has ended. */
  open(): Link {
    if (!this.ended.aborted) return this.link;
    throw new TinkerforgeError("notConnected", "the stack is closed", { cause: this.failure });
  }

  connection(): Connection {
    return this.open().require();
  }

  close(): Promise<void> {
    this.stop.abort();
    return this.running;
  }
}
