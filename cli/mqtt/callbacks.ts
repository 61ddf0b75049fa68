import { CallbackSource } from "../connection/callback-source.ts";
import type { Connection } from "../connection/connection.ts";
import { identify, RemoteDevice } from "../connection/remote-device.ts";
import type { Operation } from "../protocol/operation.ts";
import type { Packet } from "../protocol/packet.ts";
import type { Target } from "./calls.ts";
import { DropCounter } from "./log.ts";
import { checkRoom, type Parts } from "./parts.ts";
import { resultWriter } from "./results.ts";

const MAX_HELD_PACKETS = 100_000;
const AS_CALLBACK = { isCallback: true };

/** One callback of one device, and the topics that are registered for it. */
interface Feed {
  readonly target: Target;
  readonly topics: Set<string>;
  source?: CallbackSource;
}

/** The registrations for devices' callbacks. They outlast connections. */
export class Callbacks {
  private readonly feeds = new Map<number, Map<Operation, Feed>>();
  /** By UID, what has come while the type is being checked. One list keeps the order among a device's callbacks. */
  private readonly held = new Map<number, Packet[]>();
  private readonly unchecked: DropCounter;
  private heldCount = 0;
  private topicCount = 0;

  constructor(private readonly parts: Parts) {
    this.unchecked = new DropCounter(parts.log, "callbacks came from a device that has not told its type");
    parts.daemon.attach((connection) => {
      for (const feeds of this.feeds.values()) for (const feed of feeds.values()) this.open(feed, connection);
      return { onCallback: (packet) => this.receive(packet, connection) };
    });
  }

  add(target: Target, topic: string): void {
    const { uid, operation } = target;
    const feeds = this.feeds.get(uid) ?? new Map<Operation, Feed>();
    const feed = feeds.get(operation) ?? { target, topics: new Set() };
    if (feed.topics.has(topic)) return;
    checkRoom(this.topicCount, "registrations");
    this.topicCount++;
    feed.topics.add(topic);
    this.feeds.set(uid, feeds.set(operation, feed));
    const { current } = this.parts.daemon;
    if (current && !feed.source) this.open(feed, current);
  }

  remove({ uid, operation }: Target, topic: string): void {
    const feeds = this.feeds.get(uid);
    const topics = feeds?.get(operation)?.topics;
    if (!feeds || !topics?.delete(topic)) return;
    this.topicCount--;
    if (topics.size === 0) feeds.delete(operation);
    if (feeds.size === 0) this.feeds.delete(uid);
  }

  clear(): void {
    this.feeds.clear();
    this.topicCount = 0;
  }

  private open(feed: Feed, connection: Connection): void {
    const { settings, outbox, log } = this.parts;
    const { table, uid, operation } = feed.target;
    const write = resultWriter(operation.outputs, settings);
    feed.source = new CallbackSource(new RemoteDevice(connection, table, uid, settings), operation, {
      record(values) {
        const payload = write(values);
        for (const topic of feed.topics) outbox.publish(topic, payload, AS_CALLBACK);
      },
      flush() {},
      warn: log.warn,
    });
  }

  private receive(packet: Packet, connection: Connection): void {
    const feeds = this.feeds.get(packet.uid);
    if (!feeds) return;
    if (connection.identifiers.has(packet.uid) && !this.held.has(packet.uid)) {
      for (const { source } of feeds.values()) source?.onCallback(packet);
    } else if ([...feeds.keys()].some(({ message }) => message.id === packet.id)) this.hold(packet, connection);
  }

  private hold(packet: Packet, connection: Connection): void {
    const { uid } = packet;
    const packets = this.held.get(uid) ?? [];
    if (this.heldCount < MAX_HELD_PACKETS) {
      packets.push({ ...packet });
      this.heldCount++;
    } else this.unchecked.add();
    if (this.held.has(uid)) return;
    this.held.set(uid, packets);
    const release = (): void => {
      this.held.delete(uid);
      this.heldCount -= packets.length;
      for (const each of packets) {
        if (connection.identifiers.has(uid)) this.receive(each, connection);
        else this.unchecked.add();
      }
    };
    identify(connection, uid, this.parts.settings).then(release, release);
  }
}
