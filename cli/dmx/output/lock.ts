import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { callName, serveName } from "./local-socket.ts";

export const PATIENCE_MS = 10_000;
const RETRY_MS = 2;

/**
 * Runs `job` as the one process of this machine that has the name. If the present holder answers `question`, there is
 * no need to, and `onAnswer` gives the result.
 */
export async function withLock<T>(
  name: string,
  signal: AbortSignal,
  job: () => Promise<T> | T,
  shortcut?: { readonly question: string; onAnswer(answer: string): T },
): Promise<T> {
  for (const retry = retrier(signal); ; await retry()) {
    const free = await serveName(name, () => {});
    if (free) return Promise.resolve().then(job).finally(free);
    const answer = await callName(name, shortcut?.question ?? "", PATIENCE_MS, signal);
    if (shortcut && answer !== undefined) return shortcut.onAnswer(answer);
  }
}

/** Makes the function that waits before the next try at a name. That throws at the signal, or when patience is over. */
export function retrier(signal: AbortSignal, patienceMs = PATIENCE_MS): () => Promise<void> {
  const startedAt = performance.now();
  return async () => {
    await pause(Math.random() * RETRY_MS, signal);
    if (signal.aborted) throw interrupted();
    if (performance.now() - startedAt < patienceMs) return;
    const message = `another tinkerforge dmx command has held its lock for ${patienceMs / 1000} s; is one suspended?`;
    throw new TinkerforgeError("timeout", message);
  };
}
