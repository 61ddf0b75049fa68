import { onTestFinished, vi } from "vitest";

const realTimeout = setTimeout;
const STEP_MS = 250;

/** Fakes the timeouts until the test ends. Returns a function that lets time pass, and real sockets answer meanwhile. */
export function useFakeClock(more = []) {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", ...more], shouldAdvanceTime: more.length === 0 });
  onTestFinished(() => vi.useRealTimers());
  return async (durationMs, stepMs = STEP_MS) => {
    for (let passedMs = 0; passedMs < durationMs; passedMs += stepMs) {
      vi.advanceTimersByTime(stepMs);
      await new Promise((resolve) => realTimeout(resolve, 2));
    }
  };
}
