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
/** Short enough that the text of a write is gone before the next garbage collection, which keeps the heap small. */
const WRITE_BYTES = 16_384;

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
  /** One character for each byte. */
  private pending = "";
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
    const name = utf8Bytes(topic);
    const limit = options?.isCallback ? MAX_BACKLOG_BYTES.callback : MAX_BACKLOG_BYTES.other;
    if (!this.socket) this.drops.away.add();
    else if (this.socket.writableLength + this.pending.length > limit) this.drops.slow.add();
    else if (name.length > MAX_TOPIC_BYTES) this.drops.long.add();
    else {
      if (this.pending === "") process.nextTick(this.flush);
      const body = String.fromCharCode(name.length >> 8, name.length & 0xff) + name + utf8Bytes(payload);
      this.pending += String.fromCharCode(options?.retain ? PUBLISH | RETAIN : PUBLISH) + varint(body.length) + body;
      if (this.pending.length > WRITE_BYTES) this.flush();
    }
  }

  readonly flush = (): void => {
    const { socket, pending } = this;
    this.pending = "";
    if (!socket?.writable || pending === "") return;
    socket.write(pending, "latin1");
    if (socket.writableLength > BEHIND_BYTES && !this.isCatchingUp) this.catchUp(socket);
  };

  reportDrops(): void {
    for (const counter of Object.values(this.drops)) counter.report();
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

function utf8Bytes(text: string): string {
  return /[^\0-\x7f]/.test(text) ? Buffer.from(text).toString("latin1") : text;
}

function varint(value: number): string {
  return value < 0x80 ? String.fromCharCode(value) : String.fromCharCode((value & 0x7f) | 0x80) + varint(value >> 7);
}
