import type { Socket } from "node:net";
import { MAX_BACKLOG_BYTES } from "../connection/throttle.ts";
import { DropCounter } from "../connection/warnings.ts";
import { MIB } from "../files/read-file.ts";
import type { Log } from "./context.ts";
import { MAX_TOPIC_BYTES } from "./topics.ts";

const [PUBLISH, RETAIN] = [0x30, 0x01];
/** Callbacks are dropped first, which leaves room for answers. */
const ROOM_FOR_ANSWERS_BYTES = 4 * MIB;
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
  /** Present while the broker is behind. */
  private caughtUp: Promise<void> | undefined;
  private readonly drops: Record<"away" | "slow" | "long", DropCounter>;

  /** `onBehind` asks the source of the messages to slow down until the backlog is gone. */
  constructor(
    log: Log,
    private readonly onBehind: (caughtUp: Promise<void>) => void,
  ) {
    this.drops = {
      away: new DropCounter(log.warn, "message", "the broker is not connected"),
      slow: new DropCounter(log.warn, "message", "the broker does not take them fast enough"),
      long: new DropCounter(log.warn, "message", `the topic would be longer than ${MAX_TOPIC_BYTES} bytes`),
    };
  }

  publish(topic: string, payload: string, options?: PublishOptions): void {
    const topicBytes = Buffer.byteLength(topic);
    const limit = MAX_BACKLOG_BYTES + (options?.isCallback ? 0 : ROOM_FOR_ANSWERS_BYTES);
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
    // Behind a backlog only full writes are made, since each takes more room than a small message.
    if (this.pendingBytes === 0 && !this.caughtUp) process.nextTick(this.flush);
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
    if (socket.writableLength <= BEHIND_BYTES) return;
    this.caughtUp ??= this.untilDrained(socket);
    this.onBehind(this.caughtUp);
  }

  private untilDrained(socket: Socket): Promise<void> {
    return new Promise((resolve) => {
      const end = (): void => {
        socket.off("drain", end).off("close", end);
        this.caughtUp = undefined;
        resolve();
        this.flush();
      };
      socket.on("drain", end).on("close", end);
    });
  }
}

/** Returns the offset after it. */
function writeVarint(bytes: Buffer, value: number, offset: number): number {
  bytes[offset] = value < 0x80 ? value : (value & 0x7f) | 0x80;
  return value < 0x80 ? offset + 1 : writeVarint(bytes, value >> 7, offset + 1);
}
