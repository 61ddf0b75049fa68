import type { Socket } from "node:net";
import { packetLength } from "../protocol/packet.ts";
import { Timers } from "./timers.ts";

const MAX_WAITING_PACKETS = 32_768;

interface Watchdog {
  readonly timeoutMs: number;
  onTimeout(): void;
}

/**
 * Writes packets in order. While one of its sockets is full they all wait, whichever socket they are for, and past a
 * limit the oldest are dropped.
 */
export class Outbox {
  private waiting: { socket: Socket; packet: Buffer }[] = [];
  private fullSocket: Socket | undefined;
  private readonly timers = new Timers();

  /** The watchdog times out when a socket has been full for too long. */
  constructor(private readonly watchdog?: Watchdog) {}

  send(socket: Socket, bytes: Buffer): void {
    if (!this.fullSocket) {
      this.write(socket, bytes);
      return;
    }
    for (let start = 0; start < bytes.length; start += packetLength(bytes, start)) {
      this.waiting.push({ socket, packet: bytes.subarray(start, start + packetLength(bytes, start)) });
    }
    const surplus = this.waiting.length - MAX_WAITING_PACKETS;
    if (surplus > 0) this.waiting.splice(0, surplus);
  }

  /** Drops what waits for this socket, and no longer waits for it. */
  forget(socket: Socket): void {
    this.waiting = this.waiting.filter((each) => each.socket !== socket);
    if (socket === this.fullSocket) this.resume();
  }

  private write(socket: Socket, bytes: Buffer): void {
    if (!socket.writable) return;
    const hasRoom = socket.write(bytes);
    if (hasRoom) return;
    this.fullSocket = socket;
    socket.on("drain", this.resume);
    if (this.watchdog) this.timers.after(this.watchdog.timeoutMs, this.watchdog.onTimeout);
  }

  private readonly resume = (): void => {
    this.timers.cancelAll();
    this.fullSocket?.off("drain", this.resume);
    this.fullSocket = undefined;
    let written = 0;
    for (const { socket, packet } of this.waiting) {
      if (this.fullSocket) break;
      this.write(socket, packet);
      written++;
    }
    this.waiting.splice(0, written);
  };
}
