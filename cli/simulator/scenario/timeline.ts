import type { SimulatedDevice } from "../device.ts";
import type { LinkState } from "../link.ts";
import { type Cancel, Timers } from "../timers.ts";

/** Something that happens to a device or to the link at a time. */
export interface Cue {
  readonly device?: SimulatedDevice;
  readonly atMs: number;
  /** The time counts from the first call of this function, which makes a test independent of how fast scripts start. */
  readonly after?: string;
  readonly everyMs?: number;
  /** Changes before the actions run. */
  readonly link?: LinkState;
  readonly actions: readonly (() => void)[];
}

/** Starts the clock. Cues for the same moment happen in the order given. */
export function playTimeline(cues: readonly Cue[], setLink?: (state: LinkState) => void): Cancel {
  const timers = new Timers();
  const start = (group: readonly Cue[]): void => {
    const pending = group.toSorted((a, b) => a.atMs - b.atMs);
    const startedAt = performance.now();
    const advance = (): void => {
      while (pending[0] && startedAt + pending[0].atMs <= performance.now()) {
        const { link, actions, everyMs } = pending.shift() as Cue;
        const act = (): void => {
          if (link) setLink?.(link);
          for (const action of actions) action();
        };
        act();
        if (everyMs) timers.every(everyMs, act);
      }
      if (pending[0]) timers.after(startedAt + pending[0].atMs - performance.now(), advance);
    };
    advance();
  };

  start(cues.filter(({ after }) => after === undefined));
  for (const device of new Set(cues.map((cue) => cue.device))) {
    let waiting = cues.filter((cue) => cue.device === device && cue.after !== undefined);
    device?.on("call", (name) => {
      const due = waiting.filter(({ after }) => after === name);
      if (due.length === 0) return;
      waiting = waiting.filter(({ after }) => after !== name);
      // Later than the response to that call.
      timers.after(0, () => start(due));
    });
  }
  return () => timers.cancelAll();
}
