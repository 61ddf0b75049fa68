import type { BridgeContext } from "../context.ts";

/** Home Assistant applies a new description in the background, and must have done so before the next state. */
const SETTLE_MS = 2000;
/** No meter loses half of a larger sum between two readings by feeding in. */
const LEAST_RESET_WH = 50;

interface Cycle {
  /** The latest count. */
  readonly value: number;
  /** When a reset was last noticed, in ISO 8601. */
  readonly since?: string;
}

/**
 * Notices when an energy counter starts again from 0. Its sum is signed, so Home Assistant cannot tell that from a drop,
 * and has to be told with `last_reset`. A power cut takes the bridge down too, so each cycle is retained on the broker.
 */
export class EnergyCycles {
  private readonly cycles = new Map<string, Cycle>();
  private readonly resetTimes = new Map<string, number>();

  constructor(
    private readonly bridge: BridgeContext,
    private readonly root: string,
  ) {
    bridge.subscribe(`${root}+/+/cycle`, (topic, payload, isRetained) => {
      const path = topic.slice(root.length, -"/cycle".length);
      const cycle = isRetained && !this.cycles.has(path) ? parseCycle(String(payload)) : undefined;
      if (cycle) this.cycles.set(path, cycle);
    });
  }

  startOf(path: string): string | undefined {
    return this.cycles.get(path)?.since;
  }

  /** Takes a count in Wh, and returns whether it begins a new cycle. */
  note(path: string, value: number): boolean {
    const last = this.cycles.get(path);
    if (last?.value === value) return false;
    const isReset = last !== undefined && Math.abs(last.value) >= LEAST_RESET_WH && value / last.value < 0.5;
    const cycle = { value, since: isReset ? new Date().toISOString() : last?.since };
    this.cycles.set(path, cycle);
    this.bridge.publish(`${this.root}${path}/cycle`, JSON.stringify(cycle), { retain: true });
    if (isReset) this.resetTimes.set(path, performance.now());
    return isReset;
  }

  isSettled(path: string): boolean {
    return performance.now() - (this.resetTimes.get(path) ?? -Infinity) >= SETTLE_MS;
  }
}

/** The time goes into a template, so it is written anew instead of being passed on. */
function parseCycle(text: string): Cycle | undefined {
  try {
    const { value, since } = JSON.parse(text);
    if (!Number.isFinite(value)) return undefined;
    return { value, since: since === undefined ? undefined : new Date(since).toISOString() };
  } catch {
    return undefined;
  }
}
