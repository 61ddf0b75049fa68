import { typed } from "../../client/methods.ts";
import { RemoteDevice } from "../../connection/remote-device.ts";
import { powerEventOf } from "../../connection/set-up.ts";
import { parseDurationMs } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { kindOf, messageOf, TinkerforgeError } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { Bricklet } from "../output/bricklet.ts";
import type { Stage } from "../output/stage.ts";

const RETRY_MS = 250;
const PASSING = new Set(["socket", "timeout", "authentication"]);

export function giveUpOf(args: Arguments, defaultMs: number): number {
  return (
    option(args, "give-up", (text) => (text.toLowerCase() === "never" ? Infinity : parseDurationMs(text))) ?? defaultMs
  );
}

/**
 * Runs `job`, and starts it again with the look restored if the daemon or the Bricklet is lost on the way. It fails
 * when one outage has lasted `giveUpMs`.
 */
export async function rideOut(
  stage: Stage,
  session: Session,
  giveUpMs: number,
  job: () => Promise<void>,
): Promise<void> {
  const { pool, settings, host, warn } = session;
  const { table, uid, patience } = stage.bricklet.device.remote;
  let lostAt: number | undefined;
  for (;;) {
    try {
      return await pool.use(settings, host.signal, async (connection) => {
        const outage = new AbortController();
        const unsubscribe = connection.subscribe({
          onClose: (error) => outage.abort(error),
          onCallback(packet) {
            const event = powerEventOf(packet, uid);
            if (!event) return;
            outage.abort(
              new TinkerforgeError(
                "timeout",
                `DMX Bricklet ${stage.bricklet.uid} has ${event === "gone" ? "gone" : "restarted"}`,
              ),
            );
          },
        });
        try {
          const isNew = connection !== stage.bricklet.device.remote.connection;
          stage.moveTo(
            isNew
              ? new Bricklet(typed<"dmx-bricklet">(new RemoteDevice(connection, table, uid, patience)))
              : stage.bricklet,
            outage.signal,
          );
          if (lostAt !== undefined)
            await stage.restore().then(() => warn(`DMX Bricklet ${stage.bricklet.uid} is back`));
          lostAt = undefined;
          await job();
        } finally {
          unsubscribe();
        }
      });
    } catch (error) {
      if (!PASSING.has(kindOf(error)) || (lostAt !== undefined && performance.now() - lostAt >= giveUpMs)) throw error;
      if (lostAt === undefined) warn(`${messageOf(error)}; trying again`);
      lostAt ??= performance.now();
      stage.moveTo(stage.bricklet, undefined);
      await stage.hold(RETRY_MS);
    }
  }
}
