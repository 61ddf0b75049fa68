import type { Operation } from "../protocol/operation.ts";
import { decodePacket, HEADER_SIZE, type Packet } from "../protocol/packet.ts";
import { decodePayload, payloadSize } from "../protocol/payload.ts";
import { StreamCollector, StreamLayout } from "../protocol/stream.ts";
import type { Device, Value } from "../protocol/table.ts";
import { encodeUid } from "../protocol/uid.ts";
import type { Attachment } from "./link.ts";
import { identify, type RemoteDevice, wrongType } from "./remote-device.ts";
import { DropCounter, WarnOnce } from "./warnings.ts";

const MAX_HELD_CALLBACKS = 2 ** 21;

/** One callback that someone wants, from a device of one type. */
export interface Feed {
  readonly table: Device;
  readonly operation: Operation;
  /** A lost stream has `null` as its array. */
  record(values: readonly (Value | null)[]): void;
}

export interface CallbackSink extends Pick<Feed, "record"> {
  /** All callbacks of one read have been recorded. */
  flush?(): void;
  warn(message: string): void;
}

interface OpenFeed {
  readonly feed: Feed;
  readonly size: number;
  readonly collector: StreamCollector | undefined;
}

/** The source of a single callback. */
export function sourceOf(device: RemoteDevice, operation: Operation, sink: CallbackSink): CallbackSource {
  const source = new CallbackSource(device, sink);
  source.add({ table: device.table, operation, record: sink.record });
  return source;
}

/** Delivers the callbacks of one UID in their order, once the device there has proved to be of the expected type. */
export class CallbackSource implements Attachment {
  private feeds: OpenFeed[] = [];
  /** What arrived during the check, as buffer and offset in turn: an object for each would take four times the room. */
  private held: (Buffer | number)[] | undefined;
  private readonly warnings: WarnOnce;
  private readonly drops: DropCounter;

  constructor(
    private readonly device: Pick<RemoteDevice, "connection" | "uid" | "waitOptions">,
    private readonly sink: Omit<CallbackSink, "record">,
  ) {
    this.warnings = new WarnOnce(sink.warn);
    this.drops = new DropCounter(sink.warn, "callback", `device ${encodeUid(device.uid)} has not told its type`);
  }

  add(feed: Feed): void {
    const { message, stream } = feed.operation;
    const collector = stream && new StreamCollector(new StreamLayout(message.response, stream));
    this.feeds = [...this.feeds, { feed, size: payloadSize(message.response), collector }];
    // A device that is not there yet is asked again at its first callback.
    void this.check().then((identifier) => {
      if (identifier !== undefined) this.release(identifier);
    });
  }

  remove(feed: Feed): void {
    this.feeds = this.feeds.filter((open) => open.feed !== feed);
  }

  onCallback(packet: Packet): void {
    const { connection, uid } = this.device;
    if (packet.uid !== uid) return;
    const identifier = this.held ? undefined : connection.identifiers.get(uid);
    if (identifier !== undefined) this.deliver(packet, identifier);
    else if (this.feeds.some((open) => fits(open, packet))) this.hold(packet);
  }

  onBatchEnd(): void {
    this.sink.flush?.();
  }

  onDetach(): void {
    this.feeds = [];
    this.drops.report();
  }

  private hold(packet: Packet): void {
    if (!this.held) void this.check().then((identifier) => this.release(identifier));
    this.held ??= [];
    if (this.held.length < 2 * MAX_HELD_CALLBACKS) this.held.push(packet.bytes, packet.start);
    else this.drops.add();
  }

  private release(identifier: number | undefined): void {
    const { held } = this;
    this.held = undefined;
    if (!held || this.feeds.length === 0) return;
    if (identifier === undefined) return void this.drops.add(held.length / 2);
    for (let index = 0; index < held.length; index += 2) {
      if (index > 0 && held[index] !== held[index - 2]) this.sink.flush?.();
      this.deliver(decodePacket(held[index] as Buffer, (held[index + 1] as number) - HEADER_SIZE), identifier);
    }
    this.sink.flush?.();
  }

  /** Resolves to the device's identifier, or to undefined if it does not tell. */
  private async check(): Promise<number | undefined> {
    const { connection, uid, waitOptions } = this.device;
    const identifier =
      connection.identifiers.get(uid) ?? (await identify(connection, uid, waitOptions).catch(() => {}));
    if (identifier === undefined) return undefined;
    for (const { table } of this.feeds.map(({ feed }) => feed)) {
      if (table.identifier !== identifier) this.warnings.warn(wrongType(uid, identifier, table.name).message);
    }
    return identifier;
  }

  private deliver(packet: Packet, identifier: number): void {
    for (const open of this.feeds) {
      const { feed, collector } = open;
      if (feed.table.identifier !== identifier || !fits(open, packet)) continue;
      const values = decodePayload(feed.operation.message.response, packet.bytes, packet.start);
      const whole = collector ? collector.push(values) : values;
      if (whole) feed.record(whole);
    }
  }
}

function fits({ feed, size }: OpenFeed, packet: Packet): boolean {
  return packet.id === feed.operation.message.id && packet.end - packet.start === size;
}
