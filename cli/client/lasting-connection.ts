import type { Connection } from "../connection/connection.ts";
import { interrupted } from "../connection/deadline.ts";
import { type Endpoint, labelOf } from "../connection/endpoint.ts";
import { ConnectionPool } from "../connection/pool.ts";
import { stayConnected } from "../connection/stay-connected.ts";
import { TinkerforgeError } from "../protocol/errors.ts";

/** Something that is set up anew on every connection. */
export interface Tenant {
  /** Returns what undoes it. */
  attach(connection: Connection): () => void;
  /** There will be no more connections; `error` is absent after `close`. */
  onEnd?(error?: unknown): void;
}

/** A connection that comes back when it is lost, with all that its tenants had on it. */
export class LastingConnection {
  private readonly pool = new ConnectionPool();
  private readonly stop = new AbortController();
  private readonly tenants = new Map<Tenant, (() => void) | undefined>();
  private current: Connection | undefined;
  private running: Promise<void> | undefined;
  private failure: unknown;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly reconnects: boolean,
    private readonly onError: (error: TinkerforgeError) => void,
  ) {}

  /** Settles with the first connection. */
  open(): Promise<void> {
    return new Promise((resolve, reject) => {
      let hasConnected = false;
      const attach = (connection: Connection) => {
        [this.current, hasConnected] = [connection, true];
        for (const tenant of this.tenants.keys()) this.tenants.set(tenant, tenant.attach(connection));
        resolve();
        return { onCallback: () => {}, onDetach: () => this.detach(connection) };
      };
      const { pool, endpoint, stop, onError } = this;
      this.running = stayConnected({ pool, endpoint, signal: stop.signal, attach, onLoss: onError })
        .catch((error) => {
          this.failure = error;
        })
        .then(async () => {
          stop.abort();
          reject(this.failure ?? interrupted());
          if (hasConnected && this.failure) onError(this.failure as TinkerforgeError);
          for (const tenant of [...this.tenants.keys()]) tenant.onEnd?.(this.failure);
          await pool.close();
        });
    });
  }

  /** The present connection. A call does not wait for the next, since it might be stale by then. */
  require(): Connection {
    if (this.current && !this.stop.signal.aborted) return this.current;
    const state = this.stop.signal.aborted ? "closed" : "lost, and not back yet";
    throw new TinkerforgeError("notConnected", `the connection to ${labelOf(this.endpoint)} is ${state}`, {
      cause: this.failure,
    });
  }

  /** Returns the function that removes the tenant. */
  house(tenant: Tenant): () => void {
    if (this.stop.signal.aborted) this.require();
    this.tenants.set(tenant, this.current && tenant.attach(this.current));
    return () => {
      this.tenants.get(tenant)?.();
      this.tenants.delete(tenant);
    };
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.running;
  }

  private detach({ closeReason }: Connection): void {
    this.current = undefined;
    for (const [tenant, undo] of this.tenants) {
      undo?.();
      this.tenants.set(tenant, undefined);
    }
    if (this.reconnects || this.stop.signal.aborted) return;
    this.failure = closeReason;
    this.stop.abort();
  }
}
