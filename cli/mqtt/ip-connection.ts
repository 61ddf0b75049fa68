import type { Connection } from "../connection/connection.ts";
import type { Attachment } from "../connection/link.ts";
import { DropCounter } from "../connection/warnings.ts";
import { deviceNameOf, loadDevice } from "../protocol/catalog.ts";
import {
  decodeEnumeration,
  ENUMERATION_FIELDS,
  ENUMERATION_TYPES,
  type Enumeration,
  identityValues,
} from "../protocol/identity.ts";
import { BROADCAST_UID } from "../protocol/packet.ts";
import { lookUp } from "./names.ts";
import { checkRoom, type Parts } from "./parts.ts";
import { type ResultWriter, resultWriter } from "./results.ts";

const CONNECT_REASONS = { request: 0, "auto-reconnect": 1 };
const DISCONNECT_REASONS = { request: 0, error: 1, shutdown: 2 };

/** The callbacks of `ip_connection`. */
export class ConnectionEvents {
  private readonly topics = new Map(
    ["connected", "disconnected", "enumerate"].map((name) => [name, new Set<string>()]),
  );
  private readonly writeEnumeration: ResultWriter;
  private readonly drops: DropCounter;

  constructor(private readonly parts: Parts) {
    this.writeEnumeration = resultWriter(ENUMERATION_FIELDS, parts.settings);
    this.drops = new DropCounter(parts.log.warn, "message", "too many ip_connection callbacks are waiting");
    parts.link.attach((connection) => this.watch(connection));
  }

  register(name: string, topic: string, isOn: boolean): void {
    const topics = lookUp("callback", name, this.topics);
    if (!isOn) topics.delete(topic);
    else if (!topics.has(topic)) {
      checkRoom(topics.size, "registrations");
      topics.add(topic);
    }
  }

  get state(): "connected" | "pending" | "disconnected" {
    const { link } = this.parts;
    if (link.current) return "connected";
    return link.hasHadOutage ? "pending" : "disconnected";
  }

  clear(): void {
    for (const topics of this.topics.values()) topics.clear();
  }

  private watch(connection: Connection): Attachment {
    const { link, settings } = this.parts;
    const tell = <T extends string>(name: string, key: string, codes: Record<T, number>, reason: T): void =>
      this.emit(name, () => `{"${key}": ${settings.isSymbolic ? `"${reason}"` : codes[reason]}}`);
    tell("connected", "connect_reason", CONNECT_REASONS, link.hasHadOutage ? "auto-reconnect" : "request");
    return {
      onCallback: (packet) => {
        const device = decodeEnumeration(packet);
        if (device) this.emit("enumerate", () => this.describe(device));
      },
      onDetach() {
        const reason = !connection.closeReason ? "request" : connection.wasClosedByPeer ? "shutdown" : "error";
        tell("disconnected", "disconnect_reason", DISCONNECT_REASONS, reason);
      },
    };
  }

  private async describe(device: Enumeration): Promise<string> {
    const isGone = device.type === ENUMERATION_TYPES.disconnected;
    const displayName = (await loadDevice(deviceNameOf(device.identifier) ?? ""))?.displayName ?? "";
    const values = [...identityValues(device), device.type];
    return this.writeEnumeration(values, isGone && !this.parts.settings.isSymbolic ? undefined : displayName);
  }

  /** Events queue up, since a device's table may have to be loaded for one. */
  private emit(name: string, describe: () => string | Promise<string>): void {
    const { queues, outbox } = this.parts;
    const topics = [...lookUp("callback", name, this.topics)];
    if (topics.length === 0) return;
    if (!queues.hasRoom(BROADCAST_UID)) this.drops.add();
    else {
      void queues.add(BROADCAST_UID, 0, async () => {
        const payload = await describe();
        for (const topic of topics) outbox.publish(topic, payload);
      });
    }
  }
}
