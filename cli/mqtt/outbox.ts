import type { Socket } from "node:net";
import { generate } from "mqtt-packet";
import { MAX_BACKLOG_BYTES } from "../connection/throttle.ts";
import { DropCounter } from "../connection/warnings.ts";
import { MIB } from "../files/read-file.ts";
import type { Log } from "./context.ts";
import { MAX_TOPIC_BYTES } from "./topics.ts";

/** Callbacks are dropped first, which leaves room for answers. */
const ROOM_FOR_ANSWERS_BYTES = 4 * MIB;
/** No less than a socket's high-water mark, or there would be no `drain` to wait for. */
const BEHIND_BYTES = 65_536;
const WRITE_BYTES = 16_384;

export interface PublishOptions {
  readonly retain?: boolean;
  readonly isCallback?: boolean;
}

/**
 * Publishes at QoS 0, in one write for all that a turn of the event loop brings. The packets come from `mqtt-packet`,
 * but not by way of the client of `mqtt`, which makes five writes of each and queues without limit.
 */
export class Outbox {
  /** Present while the broker is connected. */
  socket: Socket | undefined;
  private pending: Buffer[] = [];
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
    else this.add(generate({ cmd: "publish", topic, payload, qos: 0, dup: false, retain: options?.retain === true }));
  }

  readonly flush = (): void => {
    const packets = this.pending;
    this.pending = [];
    this.pendingBytes = 0;
    if (packets.length > 0) this.send(Buffer.concat(packets));
  };

  reportDrops(): void {
    for (const counter of Object.values(this.drops)) counter.report();
  }

  private add(packet: Buffer): void {
    // Behind a backlog only full writes are made, since each takes more room than a small message.
    if (this.pending.length === 0 && !this.caughtUp) process.nextTick(this.flush);
    this.pending.push(packet);
    this.pendingBytes += packet.length;
    if (this.pendingBytes >= WRITE_BYTES) this.flush();
  }

  private send(bytes: Buffer): void {
    const { socket } = this;
    if (!socket?.writable) return;
    socket.write(bytes);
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
