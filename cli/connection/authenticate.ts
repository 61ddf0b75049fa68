import { createNonce, proveSecret } from "../protocol/digest.ts";
import { kindOf, TinkerforgeError } from "../protocol/errors.ts";
import { DAEMON_UID, ID, NO_BYTES } from "../protocol/packet.ts";
import type { Connection } from "./connection.ts";
import { DEFAULT_TIMEOUT_MS } from "./deadline.ts";

/** Runs the handshake. The daemon refuses by closing, so the step that failed tells why. */
export async function authenticate(connection: Connection, secret: string): Promise<void> {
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
}
