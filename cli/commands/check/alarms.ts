import { UNKNOWN } from "../../readings/round.ts";
import { SEVERITY, type State, type Verdict } from "./verdict.ts";

interface History {
  reported: State;
  /** When it last had the reported state, or began to differ from it. */
  differsSince: number | undefined;
  /** When it last had each state. */
  readonly lastSeen: Map<State, number>;
}

/** Keeps the state of each reading, and ignores changes that last less than `holdMs`. Every reading starts as OK. */
export class Alarms {
  private readonly histories = new Map<string, History>();

  constructor(private readonly holdMs: number) {}

  /** Returns all readings with their states as they count now, and those of them that have changed. */
  update(verdicts: readonly Verdict[], now: number): { all: Verdict[]; changed: Verdict[] } {
    // A selector that has found its readings at last gets its all-clear.
    const present = new Set(verdicts.map(({ key }) => key));
    const settled = [...this.histories.keys()]
      .filter((key) => !present.has(key))
      .map((key): Verdict => ({ key, state: "OK", measurement: UNKNOWN, unit: "" }));
    const changed: Verdict[] = [];
    const all = [...verdicts, ...settled].map((verdict) => {
      const history = this.histories.get(verdict.key) ?? {
        reported: "OK",
        differsSince: undefined,
        lastSeen: new Map(),
      };
      const before = history.reported;
      this.advance(history, verdict.state, now);
      if (present.has(verdict.key) || history.reported !== "OK") this.histories.set(verdict.key, history);
      else this.histories.delete(verdict.key);
      const counted = { ...verdict, state: history.reported };
      if (history.reported !== before) changed.push(counted);
      return counted;
    });
    return { all: all.filter(({ key }) => this.histories.has(key)), changed };
  }

  private advance(history: History, state: State, now: number): void {
    history.lastSeen.set(state, now);
    history.differsSince = state === history.reported ? undefined : (history.differsSince ?? now);
    if (history.differsSince === undefined || now - history.differsSince < this.holdMs) return;
    // A value may flap between two bad states. The one nearest to the last report has held all along.
    const recent = SEVERITY.filter(
      (each) => each !== history.reported && (history.lastSeen.get(each) ?? -Infinity) >= now - this.holdMs,
    );
    const known = recent.filter((each) => each !== "UNKNOWN");
    const distance = (each: State): number => Math.abs(SEVERITY.indexOf(each) - SEVERITY.indexOf(history.reported));
    history.reported = known.sort((a, b) => distance(a) - distance(b))[0] ?? "UNKNOWN";
    history.differsSince = state === history.reported ? undefined : history.lastSeen.get(history.reported);
  }
}
