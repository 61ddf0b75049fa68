import { kindOf } from "../protocol/errors.ts";
import { decodeEnumeration, ENUMERATION_TYPES } from "../protocol/identity.ts";
import type { Packet } from "../protocol/packet.ts";
import { encodeUid } from "../protocol/uid.ts";
import type { Connection } from "./connection.ts";

const RETRY_MS = 1000;

export interface SetUp {
  /** Sends the settings. It may be run any number of times, but never twice at once. */
  apply(): Promise<unknown>;
  /** After a timeout it is tried again; after any other failure, only when the device restarts. */
  onFailure(error: unknown): void;
  onApplied?(): void;
  /** The device has the settings already, so they are first sent when it restarts. */
  readonly isApplied?: boolean;
}

/** Whether a packet says that a device has lost its settings: it has gone, or has just started. */
export function powerEventOf(packet: Packet, uid: number): "gone" | "started" | undefined {
  const found = decodeEnumeration(packet);
  if (!found || (found.uid !== encodeUid(uid) && packet.uid !== uid)) return undefined;
  return found.type === ENUMERATION_TYPES.connected
    ? "started"
    : found.type === ENUMERATION_TYPES.disconnected
      ? "gone"
      : undefined;
}

/**
 * Applies a set-up now, and again whenever the device has restarted, for as long as the connection lasts. Returns the
 * function that ends this. Call it for each new connection, since a restart meanwhile was not announced.
 */
export function keepSetUp(connection: Connection, uid: number, setUp: SetUp): () => void {
  let [isRunning, isDue, isOver] = [false, false, false];
  let timer: NodeJS.Timeout | undefined;
  const run = async (): Promise<void> => {
    isDue = true;
    if (isRunning) return;
    isRunning = true;
    while (isDue && !isOver) {
      clearTimeout(timer);
      isDue = false;
      try {
        await setUp.apply();
        if (!isOver) setUp.onApplied?.();
      } catch (error) {
        if (isOver || isDue) continue;
        if (kindOf(error) === "timeout") timer = setTimeout(run, RETRY_MS);
        setUp.onFailure(error);
      }
    }
    isRunning = false;
  };
  const end = (): void => {
    isOver = true;
    clearTimeout(timer);
  };
  const unsubscribe = connection.subscribe({
    onCallback: (packet) => powerEventOf(packet, uid) === "started" && run(),
    onClose: end,
  });
  if (!setUp.isApplied) void run();
  return () => {
    end();
    unsubscribe();
  };
}
