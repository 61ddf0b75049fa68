import { kindOf, TinkerforgeError } from "../protocol/errors.ts";
import { decodeEnumeration, ENUMERATION_TYPES } from "../protocol/identity.ts";
import type { Packet } from "../protocol/packet.ts";
import { encodeUid } from "../protocol/uid.ts";
import type { Connection } from "./connection.ts";
import type { Attachment, Link } from "./link.ts";

const RETRY_MS = 1000;

export interface SetUp {
  /** Sends the settings. It never runs twice at once. `outdated` comes, with the reason, when it has to start over. */
  apply(connection: Connection, outdated: AbortSignal): Promise<unknown>;
  /** Asks a device that has announced itself whether it still has the settings. Without this they are sent again. */
  isIntact?(): Promise<boolean>;
  onApplied?(): void;
  /** The device has been unplugged. */
  onGone?(): void;
  /** After a timeout it is tried again; after any other failure, at the next restart or connection. */
  onFailure(error: unknown): void;
}

/** What a packet says of a device. `announced` is only a hint that it has restarted: some devices announce late or again. */
export function powerEventOf(packet: Packet, uid: number): "gone" | "announced" | undefined {
  const found = decodeEnumeration(packet);
  if (!found || (found.uid !== encodeUid(uid) && packet.uid !== uid)) return undefined;
  if (found.type === ENUMERATION_TYPES.connected) return "announced";
  return found.type === ENUMERATION_TYPES.disconnected ? "gone" : undefined;
}

/** Keeps a set-up on a device. It waits for the device, and applies it again after each restart and reconnect. */
export class SetUpKeeper {
  readonly stop: () => void;
  private connection: Connection | undefined;
  private isDue = false;
  private running: Promise<void> | undefined;
  private outdated = new AbortController();
  private retry: NodeJS.Timeout | undefined;

  /** On a connection that stands already, nothing is sent before `apply`. */
  constructor(
    link: Link,
    private readonly uid: number,
    private readonly setUp: SetUp,
  ) {
    const present = link.current;
    this.stop = link.attach((connection) => {
      this.connection = connection;
      // A restart during an outage was not announced.
      if (connection !== present) this.apply();
      return this.watch(connection);
    });
  }

  /** Applies the set-up as soon as there is a connection. */
  apply(): void {
    this.isDue = true;
    this.running ??= this.run().finally(() => {
      this.running = undefined;
      if (this.isDue && this.connection) this.apply();
    });
  }

  /** Resolves when the run that is under way has ended. */
  async settle(): Promise<void> {
    await this.running;
  }

  private async run(): Promise<void> {
    const { connection, setUp } = this;
    if (!connection) return;
    clearTimeout(this.retry);
    this.isDue = false;
    this.outdated = new AbortController();
    try {
      await setUp.apply(connection, this.outdated.signal);
      setUp.onApplied?.();
    } catch (error) {
      // The link tells of its own outages.
      if (connection !== this.connection || connection.closeReason) return;
      // Requests that were lost in a restart are no news when the next run is due already.
      if (this.isDue && error !== this.outdated.signal.reason) return;
      if (kindOf(error) === "timeout") this.retry = setTimeout(() => this.apply(), RETRY_MS);
      setUp.onFailure(error);
    }
  }

  private watch(connection: Connection): Attachment {
    return {
      onCallback: (packet) => {
        const event = powerEventOf(packet, this.uid);
        if (event === "gone") {
          this.outdate("has gone");
          this.setUp.onGone?.();
        }
        if (event === "announced") void this.onAnnouncement();
      },
      onDetach: () => {
        this.connection = undefined;
        clearTimeout(this.retry);
        this.outdated.abort(connection.closeReason);
      },
    };
  }

  private async onAnnouncement(): Promise<void> {
    const { outdated, setUp } = this;
    if (setUp.isIntact && !outdated.signal.aborted) {
      const isIntact = await setUp.isIntact().catch(() => false);
      if (isIntact || outdated !== this.outdated) return;
    }
    this.outdate("has restarted");
    this.apply();
  }

  private outdate(news: string): void {
    this.outdated.abort(new TinkerforgeError("timeout", `device ${encodeUid(this.uid)} ${news}`));
  }
}
