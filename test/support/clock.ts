import { onTestFinished, vi } from "vitest";

const realTimeout = setTimeout;
const STEP_MS = 250;

/** Fakes the timeouts until the test ends. Returns a function that lets time pass, and real sockets answer meanwhile. */
export function useFakeClock() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  return async (durationMs) => {
    for (let passedMs = 0; passedMs < durationMs; passedMs += STEP_MS) {
      vi.advanceTimersByTime(STEP_MS);
      await new Promise((resolve) => realTimeout(resolve, 2));
    }
  };
}
