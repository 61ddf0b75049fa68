import type { Link } from "../connection/link.ts";
import type { Log } from "./context.ts";
import type { Outbox } from "./outbox.ts";
import type { Queues } from "./queues.ts";
import type { BridgeSettings } from "./settings.ts";

/** What the handlers of requests and callbacks work with. */
export interface Parts {
  readonly settings: BridgeSettings;
  readonly log: Log;
  readonly link: Link;
  readonly outbox: Outbox;
  readonly queues: Queues;
}

/** Of registrations, and of `_response_expected` settings: no client may make the bridge grow without end. */
const MAX_REMEMBERED = 20_000;

export function checkRoom(count: number, what: string): void {
  if (count < MAX_REMEMBERED) return;
  throw new Error(`the limit of ${MAX_REMEMBERED} ${what} is reached; request/bindings/reset_callbacks forgets them`);
}
