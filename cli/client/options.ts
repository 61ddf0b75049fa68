// What the options of several calls have in common.
import { onAbort } from "../connection/pause.ts";
import { TinkerforgeError } from "../protocol/errors.ts";

export function checkPositive(name: string, value: unknown): number {
  if (typeof value === "number" && value > 0) return value;
  throw new TinkerforgeError("syntax", `${name} must be a number above 0`);
}

/** Fails at once on the signal, while `job` winds down by itself. */
export function unlessAborted<T>(signal: AbortSignal | undefined, job: () => Promise<T>): Promise<T> {
  if (!signal) return job();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(new TinkerforgeError("interrupted", "aborted", { cause: signal.reason }));
    if (signal.aborted) return abort();
    const stopWaiting = onAbort(signal, abort);
    job().then(resolve, reject).then(stopWaiting);
  });
}
