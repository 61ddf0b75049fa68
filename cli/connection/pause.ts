import { setTimeout as sleep } from "node:timers/promises";

const AN_HOUR_MS = 3_600_000;

/** Waits for the time to pass or the signal to come, whichever is first. */
export function pause(delayMs: number, signal: AbortSignal): Promise<void> {
  return sleep(delayMs, undefined, { signal }).catch(() => {});
}

/** Waits for the signal, and keeps the process alive meanwhile. */
export async function untilAborted(signal: AbortSignal): Promise<void> {
  while (!signal.aborted) await pause(AN_HOUR_MS, signal);
}
