// Commands that run for a while (fades, sequences, bridges) listen for what later commands have done. That does not
// go through the writer, which may be suspended, and which a sequence has no use for between its steps.
import { TinkerforgeError } from "../../protocol/errors.ts";
import { callName, serveName } from "./local-socket.ts";
import { stoppedByBlackout } from "./requests.ts";

const MAX_RUNNERS = 32;
/** A suspended runner reads the news when it wakes up. */
const ACKNOWLEDGE_MS = 200;

/** The indexes of channels that have a new owner, or the command that ends runners. */
export type News = ReadonlySet<number> | "blackout" | "stop";

export interface Runner {
  readonly seat: number;
  /** Its reason is the error to end with. */
  readonly stopped: AbortSignal;
  /** The channel indexes that later commands have set, and that are theirs now. */
  readonly lost: Set<number>;
  leave(): void;
}

/** Two Bricklets in software can share a name, so `isOurs` is asked about the instance that news comes from. */
export async function joinRunners(
  name: string,
  isOurs: (instance: string) => boolean,
  isBridge: boolean,
): Promise<Runner> {
  const stop = new AbortController();
  const lost = new Set<number>();
  const hear = (news: string): void => {
    if (news === "blackout") stop.abort(stoppedByBlackout());
    else if (news !== "stop") for (const index of news.split(",")) lost.add(Number(index));
    else if (!isBridge) stop.abort(new TinkerforgeError("interrupted", "stopped by 'dmx stop'"));
  };
  for (let seat = 0; seat < MAX_RUNNERS; seat++) {
    const leave = await serveName(`${name}-${seat}`, (message, caller) => {
      const [news = "", instance = ""] = message.split(" ");
      if (isOurs(instance)) hear(news);
      caller.end();
    });
    if (leave) return { seat, stopped: stop.signal, lost, leave };
  }
  throw new TinkerforgeError(
    "other",
    `${MAX_RUNNERS} fades, sequences and bridges run on this Bricklet already; 'tinkerforge dmx blackout' ends them`,
  );
}

export async function tellRunners(name: string, instance: string, news: News, self?: Runner): Promise<void> {
  const text = typeof news === "string" ? news : [...news].join(",");
  const seats = text === "" ? [] : [...Array(MAX_RUNNERS).keys()].filter((seat) => seat !== self?.seat);
  await Promise.all(seats.map((seat) => callName(`${name}-${seat}`, `${text} ${instance}`, ACKNOWLEDGE_MS)));
}
