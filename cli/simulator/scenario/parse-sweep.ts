import { checkRange, parseDurationMs } from "../../files/quantities.ts";

const MIN_SWEEP_MS = 10;
const MAX_SWEEP_MS = 24 * 3_600_000;

/** The period of a sweep. A shorter one would pass between two looks of the timers. */
export function parseSweepMs(text: string): number {
  return checkRange(parseDurationMs(text), MIN_SWEEP_MS, MAX_SWEEP_MS, "ms");
}
