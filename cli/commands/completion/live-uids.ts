import { discover } from "../../connection/discover.ts";
import { resolveSettings } from "../../grammar/global-options.ts";
import type { Given } from "../../grammar/word-reader.ts";
import { deviceNameOf } from "../../protocol/catalog.ts";
import type { Identity } from "../../protocol/identity.ts";
import type { Session } from "../../session/session.ts";

const LIMIT_MS = 250;

/** The UIDs of the connected devices of these types; none if the daemon does not answer at once. */
export async function liveUids(
  { pool, settings, host }: Session,
  globals: Given,
  names: readonly string[],
): Promise<string[]> {
  const isWanted = ({ identifier, uid }: Identity): boolean =>
    names.includes(deviceNameOf(identifier) ?? "") && /^\w+$/.test(uid);
  try {
    const endpoint = resolveSettings(settings, globals, host.env);
    const devices = await pool.use(endpoint, AbortSignal.timeout(LIMIT_MS), (connection) =>
      discover(connection, isWanted, LIMIT_MS),
    );
    return devices.filter(isWanted).map(({ uid }) => uid);
  } catch {
    return [];
  }
}
