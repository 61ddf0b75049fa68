import { TinkerforgeError } from "../protocol/errors.ts";
import type { Connection } from "./connection.ts";
import { DEFAULT_TIMEOUT_MS } from "./deadline.ts";
import { pause } from "./pause.ts";

/** A server that ignores the probe is soon asked for an enumeration. */
const FIRST_PROBE_MS = 300;

/** Resolves once something has come over a new connection, or at the signal. Closes it and throws if nothing does. */
export async function awaitAnswer(connection: Connection, signal?: AbortSignal): Promise<void> {
  if (connection.hasAnswered) return;
  const news = new AbortController();
  const unsubscribe = connection.subscribe({
    onBatchEnd: () => connection.hasAnswered && news.abort(),
    onClose: () => news.abort(),
  });
  connection.probe();
  await pause(FIRST_PROBE_MS, news.signal, signal);
  if (!news.signal.aborted) connection.enumerate();
  await pause(DEFAULT_TIMEOUT_MS, news.signal, signal);
  unsubscribe();
  if (connection.closeReason) throw connection.closeReason;
  if (connection.hasAnswered || signal?.aborted) return;
  await connection.close();
  throw new TinkerforgeError("socket", `${connection.label} accepts a connection, but answers nothing`);
}
