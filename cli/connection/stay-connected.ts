import type { Connection, Subscriber } from "./connection.ts";
import type { Endpoint } from "./open-link.ts";
import { pause } from "./pause.ts";
import type { ConnectionPool } from "./pool.ts";

const FIRST_RETRY_MS = 100;
const SLOWEST_RETRY_MS = 500;
const STABLE_AFTER_MS = 1000;

export interface Watch {
  readonly pool: ConnectionPool;
  readonly endpoint: Endpoint;
  /** Ends the watch. */
  readonly signal: AbortSignal;
  /** Called for each new connection. */
  attach(connection: Connection): Subscriber;
  warn(message: string): void;
}

/** Keeps a subscriber attached until the signal, across lost connections. Only the first connection may fail. */
export async function stayConnected(watch: Watch): Promise<void> {
  const { pool, endpoint, signal } = watch;
  let hasConnected = false;
  let retryMs = 0;
  while (!signal.aborted) {
    try {
      await pool.use(endpoint, signal, async (connection) => {
        hasConnected = true;
        const since = performance.now();
        const { loss, wasHeard } = await untilLost(connection, watch);
        // A daemon that accepts and fails at once is one outage, not one for each try.
        if (wasHeard || performance.now() - since >= STABLE_AFTER_MS) retryMs = 0;
        if (loss && retryMs === 0) watch.warn(`${loss.message}; reconnecting`);
      });
    } catch (error) {
      if (!hasConnected && !signal.aborted) throw error;
    }
    retryMs = Math.min(retryMs + FIRST_RETRY_MS, SLOWEST_RETRY_MS);
    await pause(retryMs, signal);
  }
}

function untilLost(connection: Connection, { signal, attach }: Watch): Promise<{ loss?: Error; wasHeard: boolean }> {
  const subscriber = attach(connection);
  let wasHeard = false;
  let detach = (): void => {};
  return new Promise<Error | undefined>((resolve) => {
    const stop = (): void => resolve(undefined);
    const unsubscribe = connection.subscribe({
      onCallback: (packet) => subscriber.onCallback(packet),
      onBatchEnd: () => {
        wasHeard = true;
        subscriber.onBatchEnd?.();
      },
      onClose: (error) => {
        subscriber.onBatchEnd?.();
        resolve(error);
      },
    });
    signal.addEventListener("abort", stop);
    if (signal.aborted) stop();
    detach = () => {
      unsubscribe();
      signal.removeEventListener("abort", stop);
    };
  }).then((loss) => {
    detach();
    // Garbage is no sign of a working daemon.
    return { loss, wasHeard: wasHeard && connection.closeReason?.kind !== "other" };
  });
}
