import { RS232_SEND_CAPACITY } from "../../devices/rs232.ts";
import type { Receiver } from "./receiver.ts";

const CHUNK_SIZE = 60;
/** What the UART of a 2.0 holds beyond the buffer that it reports: its FIFO and the byte on the wire. */
const V2_UNREPORTED = 33;
const MAX_POLL_MS = 100;
/** A timer drops the fraction of its delay, and can fire a millisecond early. */
const TIMER_SLACK_MS = 2;

/** Writes bytes to an RS232 Bricklet as fast as it takes them. */
export class Sender {
  private total = 0;
  private lastWriteAt = 0;

  constructor(
    private readonly line: Pick<Receiver, "device" | "call" | "pause">,
    private readonly characterMs: number,
  ) {}

  /** One chunk at a time: after a short write, a chunk that was already under way would leave a gap. */
  async send(bytes: Buffer): Promise<void> {
    for (let offset = 0; offset < bytes.length; ) {
      const chunk = [...bytes.toString("latin1", offset, offset + CHUNK_SIZE)];
      const written = await this.write(chunk);
      offset += written;
      this.total += written;
      this.lastWriteAt = performance.now();
      if (written < chunk.length) await this.letLineRun();
    }
  }

  /** Waits until the last byte has left. The first Bricklet cannot tell, so there it is a matter of the baud rate. */
  async untilSent(): Promise<void> {
    if (this.total === 0) return;
    const { device } = this.line;
    const canTell = device.name === "rs232-v2-bricklet";
    // Both buffers must be empty, since firmware 2.0.5 reports each under the other's name.
    while (canTell && Object.values(await this.line.call(device.getBufferStatus)).some(Boolean))
      await this.letLineRun();
    const unseen = Math.min(this.total, canTell ? V2_UNREPORTED : RS232_SEND_CAPACITY + 1);
    const elapsedMs = canTell ? 0 : performance.now() - this.lastWriteAt;
    await this.line.pause(unseen * this.characterMs - elapsedMs + TIMER_SLACK_MS);
  }

  private async write(chunk: string[]): Promise<number> {
    const { device } = this.line;
    if (device.name === "rs232-v2-bricklet") return (await this.line.call(() => device.write(chunk))).messageWritten;
    return (await this.line.call(() => device.write(chunk.join("").padEnd(CHUNK_SIZE, "\0"), chunk.length))).written;
  }

  private letLineRun(): Promise<void> {
    return this.line.pause(Math.min(CHUNK_SIZE * this.characterMs, MAX_POLL_MS));
  }
}
