import { setTimeout as sleep } from "node:timers/promises";
import { createNonce, proveSecret } from "../protocol/digest.ts";
import { isRefusal, kindOf, TinkerforgeError } from "../protocol/errors.ts";
import { DAEMON_UID, ID, NO_BYTES } from "../protocol/packet.ts";
import type { Connection } from "./connection.ts";
import { DEFAULT_TIMEOUT_MS } from "./deadline.ts";

const RETRY_SPREAD_MS = 100;

/** An Extension has one nonce for all its clients, so a right secret fails when two handshakes overlap. */
export async function openAuthenticated(open: () => Promise<Connection>, secret: string): Promise<Connection> {
  const connection = await open();
  const startedAt = performance.now();
  try {
    return await authenticate(connection, secret);
  } catch (error) {
    if (!isRefusal(error)) throw error;
    // The other handshake takes about as long as this one did.
    await sleep(performance.now() - startedAt + Math.random() * RETRY_SPREAD_MS);
    return authenticate(await open(), secret);
  }
}

/** Runs the handshake. The daemon refuses by closing, so the step that failed tells why. */
async function authenticate(connection: Connection, secret: string): Promise<Connection> {
  const step = (id: number, payload: Buffer, refusal: string): Promise<Buffer> =>
    connection.ask({ uid: DAEMON_UID, id, payload }, { timeoutMs: DEFAULT_TIMEOUT_MS }).catch(async (cause) => {
      await connection.close();
      const reason = kindOf(cause) === "timeout" ? "it does not answer" : refusal;
      throw new TinkerforgeError("authentication", `authentication at ${connection.label} failed: ${reason}`, {
        cause,
      });
    });
  const serverNonce = await step(
    ID.getNonce,
    NO_BYTES,
    "it seems to have no secret; leave out --secret and TINKERFORGE_SECRET",
  );
  await step(ID.authenticate, proveSecret(secret, serverNonce, createNonce()), "the secret is wrong");
  return connection;
}
