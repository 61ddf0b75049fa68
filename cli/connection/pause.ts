const AN_HOUR_MS = 3_600_000;

/** Each signal gets one listener for all who wait on it, since Node prints a warning at the eleventh. */
const waiting = new WeakMap<AbortSignal, Set<() => void>>();

/** Runs `action` when the signal comes, or now if it has come. Returns the function that stops waiting. */
export function onAbort(signal: AbortSignal | undefined, action: () => void): () => void {
  if (signal?.aborted) action();
  if (!signal || signal.aborted) return () => {};
  const actions = waiting.get(signal) ?? new Set();
  if (actions.size === 0) signal.addEventListener("abort", runActions);
  waiting.set(signal, actions.add(action));
  return () => {
    actions.delete(action);
    if (actions.size === 0) signal.removeEventListener("abort", runActions);
  };
}

function runActions(this: AbortSignal): void {
  for (const action of waiting.get(this) ?? []) action();
}

/** Waits for the time to pass or one of the signals to come, whichever is first. */
export function pause(delayMs: number, ...signals: (AbortSignal | undefined)[]): Promise<void> {
  if (signals.some((signal) => signal?.aborted)) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      for (const stop of stops) stop();
      resolve();
    };
    const timer = setTimeout(end, delayMs);
    const stops = signals.map((signal) => onAbort(signal, end));
  });
}

/** Waits for one of the signals, and keeps the process alive meanwhile. */
export async function untilAborted(...signals: AbortSignal[]): Promise<void> {
  while (!signals.some(({ aborted }) => aborted)) await pause(AN_HOUR_MS, ...signals);
}
