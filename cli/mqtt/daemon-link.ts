import { Link } from "../connection/link.ts";
import { WarnOnce } from "../connection/warnings.ts";
import type { Session } from "../session/session.ts";
import type { Log } from "./context.ts";
import { explain } from "./log.ts";

/** As often as the MQTT bindings try. */
const RETRY_MS = 100;

/** The bridge's link to Brick Daemon, which may be away at any time, the start included. */
export function createDaemonLink({ pool, settings }: Session, log: Log, onOutage: () => void): Link {
  const problems = new WarnOnce(log.error);
  const tell = (error: unknown): void => problems.warn(`${explain(error)}. Trying again`);
  const link = new Link(pool, settings, {
    waitsAtStart: true,
    outlastsRefusal: true,
    slowestRetryMs: RETRY_MS,
    onOutage(error) {
      tell(error);
      onOutage();
    },
    onRetryFailed: tell,
  });
  link.attach(({ label }) => {
    problems.clear();
    log.info(`connected to Brick Daemon at ${label}`);
    return {};
  });
  return link;
}
