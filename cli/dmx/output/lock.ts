import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { callName, serveName } from "./local-socket.ts";

const PATIENCE_MS = 10_000;
const ROUND_MS = 250;
/** Less than a blackout waits for the holder to hear it, so a holder that looked this recently has missed none. */
export const FRESH_MS = 200;
/** Long enough for a waiter to get in before the former holder tries again. */
const HANDOVER_MS = 5;
const [WAIT, PEEK, OVERRULE] = ["wait", "peek", "overrule "];

/** Held by one process of this machine at a time. */
export interface Lock {
  /** Another process is waiting. */
  isWanted: boolean;
  /** What a reader may have in place of the lock, so that it need not disturb the holder. */
  snapshot?: Uint8Array;
  /** The frame of a blackout that went ahead without the lock, even while this process was suspended. */
  overruledBy(): Promise<Uint8Array | undefined>;
  release(): Promise<void>;
}

/** Waits for the lock called `name`. It gives up when one holder keeps it for `patienceMs`. */
export async function takeLock(name: string, signal: AbortSignal, patienceMs = PATIENCE_MS): Promise<Lock> {
  for (let waitedMs = 0; waitedMs < patienceMs; ) {
    if (signal.aborted) throw interrupted();
    const lock = await tryLock(name);
    if (lock) return lock;
    const hasMoved = (await callName(name, WAIT, ROUND_MS)) !== undefined;
    waitedMs = hasMoved ? 0 : waitedMs + ROUND_MS;
    await pause(Math.random() * HANDOVER_MS * 0.5, signal);
  }
  throw new TinkerforgeError(
    "timeout",
    `another tinkerforge dmx command has held its lock for ${patienceMs / 1000} s; is one suspended?`,
  );
}

/** The holder's snapshot, if there is a holder and it has one. */
export async function peek(name: string): Promise<Uint8Array | undefined> {
  const answer = await callName(name, PEEK, ROUND_MS);
  return answer ? Buffer.from(answer, "hex") : undefined;
}

/** Tells a holder that does not let go that `frame` is being written all the same. */
export async function overrule(name: string, frame: Uint8Array): Promise<void> {
  await callName(name, OVERRULE + Buffer.from(frame).toString("hex"), ROUND_MS);
}

async function tryLock(name: string): Promise<Lock | undefined> {
  let lookedAt = performance.now();
  let overruling: Uint8Array | undefined;
  const lock: Lock = {
    isWanted: false,
    async overruledBy() {
      // Calls are taken in order, so once our own is answered, all that came before it have been read.
      while (performance.now() - lookedAt > FRESH_MS) {
        const startedAt = performance.now();
        if ((await callName(name, PEEK, ROUND_MS)) !== undefined) lookedAt = startedAt;
      }
      return overruling;
    },
    async release() {
      free?.();
      if (lock.isWanted) await new Promise((resolve) => setTimeout(resolve, HANDOVER_MS));
    },
  };
  const free = await serveName(name, (message, caller) => {
    if (message.startsWith(OVERRULE)) overruling = Buffer.from(message.slice(OVERRULE.length), "hex");
    if (message === WAIT) lock.isWanted = true;
    else caller.end(Buffer.from(lock.snapshot ?? []).toString("hex"));
  });
  return free && lock;
}
