const AN_HOUR_MS = 3_600_000;

/** Waits for the time to pass or one of the signals to come, whichever is first. */
export function pause(delayMs: number, ...signals: (AbortSignal | undefined)[]): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      for (const signal of signals) signal?.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, delayMs);
    for (const signal of signals) signal?.addEventListener("abort", end);
    if (signals.some((signal) => signal?.aborted)) end();
  });
}

/** Waits for one of the signals, and keeps the process alive meanwhile. */
export async function untilAborted(...signals: AbortSignal[]): Promise<void> {
  while (!signals.some(({ aborted }) => aborted)) await pause(AN_HOUR_MS, ...signals);
}
