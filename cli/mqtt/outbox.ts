import type { Socket } from "node:net";
import { MIB } from "../files/read-file.ts";
import type { Log } from "./context.ts";
import { DropCounter } from "./log.ts";
import { MAX_TOPIC_BYTES } from "./topics.ts";

const [PUBLISH, RETAIN] = [0x30, 0x01];
/** Callbacks are dropped first, which leaves room for answers. */
const MAX_BACKLOG_BYTES = { callback: 4 * MIB, other: 8 * MIB };
/** No less than a socket's high-water mark, or there would be no `drain` to wait for. */
const BEHIND_BYTES = 65_536;
const WRITE_BYTES = 16_384;
/** The type and the longest remaining length. */
const MAX_HEADER_BYTES = 5;

export interface PublishOptions {
  readonly retain?: boolean;
  readonly isCallback?: boolean;
}

/**
 * Publishes at QoS 0, in one write for all that a turn of the event loop brings. Such a packet has no state, so it is
 * framed here: the `mqtt` package makes five writes of each and queues without limit.
 */
export class Outbox {
  /** Present while the broker is connected. */
  socket: Socket | undefined;
  /** Used over and over. Gathered text would outlive garbage collections, and V8 would enlarge the heap for it. */
  private readonly pending = Buffer.allocUnsafeSlow(WRITE_BYTES);
  private pendingBytes = 0;
  private isCatchingUp = false;
  private readonly drops: Record<"away" | "slow" | "long", DropCounter>;

  /** `onBehind` asks the source of the messages to rest, once, until the backlog is gone. */
  constructor(
    log: Log,
    private readonly onBehind: (caughtUp: Promise<void>) => void,
  ) {
    this.drops = {
      away: new DropCounter(log, "the broker is not connected"),
      slow: new DropCounter(log, "the broker does not take them fast enough"),
      long: new DropCounter(log, `the topic would be longer than ${MAX_TOPIC_BYTES} bytes`),
    };
  }

  publish(topic: string, payload: string, options?: PublishOptions): void {
    const topicBytes = Buffer.byteLength(topic);
    const limit = options?.isCallback ? MAX_BACKLOG_BYTES.callback : MAX_BACKLOG_BYTES.other;
    if (!this.socket) this.drops.away.add();
    else if (this.socket.writableLength + this.pendingBytes > limit) this.drops.slow.add();
    else if (topicBytes > MAX_TOPIC_BYTES) this.drops.long.add();
    else this.frame(options?.retain ? PUBLISH | RETAIN : PUBLISH, topic, topicBytes, payload);
  }

  readonly flush = (): void => {
    const length = this.pendingBytes;
    this.pendingBytes = 0;
    if (length > 0) this.send(this.pending, length);
  };

  reportDrops(): void {
    for (const counter of Object.values(this.drops)) counter.report();
  }

  private frame(type: number, topic: string, topicBytes: number, payload: string): void {
    const bodyBytes = 2 + topicBytes + Buffer.byteLength(payload);
    const room = MAX_HEADER_BYTES + bodyBytes;
    if (this.pendingBytes + room > WRITE_BYTES) this.flush();
    const bytes = room > WRITE_BYTES ? Buffer.allocUnsafe(room) : this.pending;
    if (this.pendingBytes === 0) process.nextTick(this.flush);
    bytes[this.pendingBytes] = type;
    let end = bytes.writeUInt16BE(topicBytes, writeVarint(bytes, bodyBytes, this.pendingBytes + 1));
    end += bytes.write(topic, end);
    end += bytes.write(payload, end);
    if (bytes === this.pending) this.pendingBytes = end;
    else this.send(bytes, end);
  }

  private send(bytes: Buffer, length: number): void {
    const { socket } = this;
    if (!socket?.writable) return;
    // The socket needs a copy, and one in a string is freed sooner than one in a buffer.
    socket.write(bytes.toString("latin1", 0, length), "latin1");
    if (socket.writableLength > BEHIND_BYTES && !this.isCatchingUp) this.catchUp(socket);
  }

  private catchUp(socket: Socket): void {
    this.isCatchingUp = true;
    this.onBehind(
      new Promise((resolve) => {
        const end = (): void => {
          socket.off("drain", end).off("close", end);
          this.isCatchingUp = false;
          resolve();
        };
        socket.on("drain", end).on("close", end);
      }),
    );
  }
}

/** Returns the offset after it. */
function writeVarint(bytes: Buffer, value: number, offset: number): number {
  bytes[offset] = value < 0x80 ? value : (value & 0x7f) | 0x80;
  return value < 0x80 ? offset + 1 : writeVarint(bytes, value >> 7, offset + 1);
}
