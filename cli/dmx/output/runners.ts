// Commands that run for a while (fades, sequences, bridges) listen for what later commands have done.
import { TinkerforgeError } from "../../protocol/errors.ts";
import { callName, serveName } from "./local-socket.ts";

const MAX_RUNNERS = 32;
/** A suspended runner reads the news when it wakes up. */
const ACKNOWLEDGE_MS = 200;
const STOP = "stop";

export interface Runner {
  readonly seat: number;
  /** A blackout has happened. */
  readonly stopped: AbortSignal;
  /** The channel indexes that later commands have set, and that are theirs now. */
  readonly lost: Set<number>;
  leave(): void;
}

export async function joinRunners(name: string): Promise<Runner> {
  const stop = new AbortController();
  const lost = new Set<number>();
  for (let seat = 0; seat < MAX_RUNNERS; seat++) {
    const leave = await serveName(`${name}-${seat}`, (message, caller) => {
      if (message === STOP) stop.abort();
      else for (const index of message.split(",")) lost.add(Number(index));
      caller.end();
    });
    if (leave) return { seat, stopped: stop.signal, lost, leave };
  }
  throw new TinkerforgeError(
    "other",
    `${MAX_RUNNERS} fades, sequences and bridges run on this Bricklet already; 'tinkerforge dmx blackout' ends them`,
  );
}

/** Tells every other runner that these channels have a new owner, or that it must stop. */
export async function tellRunners(name: string, news: ReadonlySet<number> | typeof STOP, self?: Runner): Promise<void> {
  const message = news === STOP ? STOP : [...news].join(",");
  const seats = [...Array(MAX_RUNNERS).keys()].filter((seat) => seat !== self?.seat);
  if (message !== "") await Promise.all(seats.map((seat) => callName(`${name}-${seat}`, message, ACKNOWLEDGE_MS)));
}
