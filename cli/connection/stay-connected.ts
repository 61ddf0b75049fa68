import { isRefusal, type TinkerforgeError } from "../protocol/errors.ts";
import type { Connection, Subscriber } from "./connection.ts";
import type { Endpoint } from "./endpoint.ts";
import { pause } from "./pause.ts";
import type { ConnectionPool } from "./pool.ts";

const FIRST_RETRY_MS = 100;
const SLOWEST_RETRY_MS = 500;
const STABLE_AFTER_MS = 1000;
/** All clients come back at once after an outage, which is when handshakes spoil each other. */
const MAX_REFUSALS = 5;

export interface Attachment extends Subscriber {
  /** The connection is lost, or the watch is over. */
  onDetach?(): void;
}

export interface Watch {
  readonly pool: ConnectionPool;
  readonly endpoint: Endpoint;
  /** Ends the watch. */
  readonly signal: AbortSignal;
  /** Called for each new connection. */
  attach(connection: Connection): Attachment;
  /** Hears of each outage once. */
  onLoss(error: TinkerforgeError): void;
  /** Hears of each failed attempt. Where it is given, the watch fails only with what this throws. */
  onFailure?(error: unknown): void;
  readonly slowestRetryMs?: number;
}

/**
 * Keeps a subscriber attached until the signal, across lost connections. It fails only if the first connection does,
 * or if the daemon keeps refusing the secret.
 */
export async function stayConnected(watch: Watch): Promise<void> {
  const { pool, endpoint, signal } = watch;
  let hasConnected = false;
  let [retryMs, refusals] = [0, 0];
  while (!signal.aborted) {
    let news: TinkerforgeError | undefined;
    try {
      await pool.use(endpoint, signal, async (connection) => {
        [hasConnected, refusals] = [true, 0];
        const since = performance.now();
        const { loss, wasHeard } = await untilLost(connection, watch);
        // A daemon that accepts and fails at once is one outage, not one for each try.
        if (wasHeard || performance.now() - since >= STABLE_AFTER_MS) retryMs = 0;
        if (retryMs === 0) news = loss;
      });
    } catch (error) {
      refusals = isRefusal(error) ? refusals + 1 : 0;
      if (signal.aborted) return;
      if (watch.onFailure) watch.onFailure(error);
      else if (!hasConnected || refusals >= MAX_REFUSALS) throw error;
    }
    retryMs = Math.min(retryMs + FIRST_RETRY_MS, watch.slowestRetryMs ?? SLOWEST_RETRY_MS);
    await pause(retryMs, signal);
    // A daemon that is shut down together with this command is no news.
    if (news && !signal.aborted) watch.onLoss(news);
  }
}

function untilLost(
  connection: Connection,
  { signal, attach }: Watch,
): Promise<{ loss?: TinkerforgeError; wasHeard: boolean }> {
  const subscriber = attach(connection);
  let wasHeard = false;
  let detach = (): void => {};
  return new Promise<TinkerforgeError | undefined>((resolve) => {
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
      subscriber.onDetach?.();
      signal.removeEventListener("abort", stop);
    };
  }).then((loss) => {
    detach();
    // Garbage is no sign of a working daemon.
    return { loss, wasHeard: wasHeard && connection.closeReason?.kind !== "other" };
  });
}
