import type { Measurement } from "../../readings/round.ts";
import type { Publisher } from "./publisher.ts";

/** Home Assistant shows this as unknown. */
export const UNKNOWN_STATE = "None";
/** A callback that another program wants a thousand times a second is published this often. */
const GATHER_MS = 100;

export function stateOf({ value, decimals }: Measurement): string {
  if (typeof value === "boolean") return value ? "ON" : "OFF";
  return typeof value === "number" ? value.toFixed(decimals) : String(value ?? UNKNOWN_STATE);
}

/** The states of one device. Rounds, polls and callbacks overlap, so each state says since when it has been true. */
export class States {
  private readonly times = new Map<string, number>();
  private readonly gathered = new Map<string, string>();
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly publisher: Publisher,
    readonly uid: string,
  ) {}

  /** Publishes a state, unless a newer one is known. */
  set(id: string, state: string, since: number): void {
    if (!this.takeIfNewer(id, since)) return;
    this.gathered.delete(id);
    this.publisher.setState(`${this.uid}/${id}`, state);
  }

  /** Like `set`, for states of which only the latest matters. */
  setSoon(id: string, state: string, since: number): void {
    if (!this.takeIfNewer(id, since)) return;
    this.gathered.set(id, state);
    this.timer ??= setTimeout(() => this.flush(), GATHER_MS).unref();
  }

  private takeIfNewer(id: string, since: number): boolean {
    if (since < (this.times.get(id) ?? 0)) return false;
    this.times.set(id, since);
    return true;
  }

  private flush(): void {
    for (const [id, state] of this.gathered) this.publisher.setState(`${this.uid}/${id}`, state);
    this.gathered.clear();
    this.timer = undefined;
  }
}
