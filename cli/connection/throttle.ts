import type { Wire } from "./runtime.ts";

const MAX_PAUSE_MS = 250;
/** After a pause that has run out, the socket is read for this share of its time. */
const READ_SHARE = 0.1;

/** How much output may wait for a slow reader. It holds ten minutes of 1,000 small callbacks a second. */
export const MAX_BACKLOG_BYTES = 64 * 2 ** 20;

/**
 * Lets a burst wait in the socket for a reader that is a moment behind, which keeps memory flat. It never stops reading
 * for long, since that stalls every client of an Ethernet stack and then resets it.
 */
export class Throttle {
  private state: "reading" | "paused" | "must-read" | "stopped" = "reading";
  private timer: NodeJS.Timeout | undefined;
  private awaited: Promise<void> | undefined;

  constructor(private readonly socket: Pick<Wire, "pause" | "resume">) {}

  /** Pauses until `caughtUp`, if it may. Undefined stands for a reader that is not behind. */
  waitFor(caughtUp: Promise<void> | undefined, maxPauseMs = MAX_PAUSE_MS): void {
    if (!caughtUp || this.state !== "reading") return;
    const mustRead = (): void => this.enter("must-read", READ_SHARE * maxPauseMs, () => this.enter("reading"));
    this.enter("paused", maxPauseMs, mustRead);
    // A reader that has stalled gives the same promise for days.
    if (caughtUp !== this.awaited) void caughtUp.then(() => this.state === "paused" && this.enter("reading"));
    this.awaited = caughtUp;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.state = "stopped";
  }

  private enter(state: Throttle["state"], lastsMs?: number, next?: () => void): void {
    clearTimeout(this.timer);
    if (state === "paused") this.socket.pause();
    else if (this.state === "paused") this.socket.resume();
    this.state = state;
    this.timer = next && setTimeout(next, lastsMs);
  }
}
