import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { callName, serveName } from "./local-socket.ts";

const PATIENCE_MS = 10_000;
const ROUND_MS = 250;
/** Long enough for a waiter to get in before the former holder tries again. */
const HANDOVER_MS = 5;
const [WAIT, PEEK] = ["wait", "peek"];

/** Held by one process of this machine at a time. */
export interface Lock {
  /** Another process is waiting. */
  isWanted: boolean;
  /** What a reader may have in place of the lock, so that it need not disturb the holder. */
  snapshot?: Uint8Array;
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

async function tryLock(name: string): Promise<Lock | undefined> {
  const lock: Lock = {
    isWanted: false,
    async release() {
      free?.();
      if (lock.isWanted) await new Promise((resolve) => setTimeout(resolve, HANDOVER_MS));
    },
  };
  const free = await serveName(name, (message, caller) => {
    if (message === PEEK) caller.end(Buffer.from(lock.snapshot ?? []).toString("hex"));
    else lock.isWanted = true;
  });
  return free && lock;
}
