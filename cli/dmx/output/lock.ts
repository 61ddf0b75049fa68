import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { Call, serveName } from "./local-socket.ts";

export const LOCK_TIMEOUT_MS = 10_000;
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
  for (let tries = 0; ; tries++) {
    const free = await serveName(name, () => {});
    if (free) return Promise.resolve().then(job).finally(free);
    const call = new Call(name);
    const answer = await call.ask(shortcut?.question ?? "", LOCK_TIMEOUT_MS, signal).finally(() => call.hangUp());
    if (shortcut && answer !== undefined) return shortcut.onAnswer(answer);
    await waitToRetry(call.isOverdue, tries, signal);
  }
}

/** Throws instead if the holder has kept a caller waiting, or hangs up on it for ever. */
export async function waitToRetry(isOverdue: boolean, tries: number, signal: AbortSignal): Promise<void> {
  await pause(Math.random() * RETRY_MS, signal);
  if (signal.aborted) throw interrupted();
  if (!isOverdue && tries < LOCK_TIMEOUT_MS / RETRY_MS) return;
  const message = `another tinkerforge dmx command has held its lock for ${LOCK_TIMEOUT_MS / 1000} s; is one suspended?`;
  throw new TinkerforgeError("timeout", message);
}
