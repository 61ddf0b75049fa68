import { TinkerforgeError } from "./errors.ts";
import { decodePacket, HEADER_SIZE, NO_BYTES, type Packet, packetLength } from "./packet.ts";

const MAX_PACKET_SIZE = 80;

/** Cuts a TCP stream into packets, wherever the reads split it. */
export class PacketReader {
  private rest: Buffer = NO_BYTES;

  /** Hands over every packet that `chunk` completes; throws at a length that can never be valid. */
  push(chunk: Buffer, onPacket: (packet: Packet) => void): void {
    const bytes = this.rest.length === 0 ? chunk : Buffer.concat([this.rest, chunk]);
    let offset = 0;
    while (bytes.length - offset >= HEADER_SIZE) {
      const length = packetLength(bytes, offset);
      // Packets have no start marker, so after a bad length the next one cannot be found.
      if (length < HEADER_SIZE || length > MAX_PACKET_SIZE) {
        throw new TinkerforgeError("other", `packet length ${length} is outside ${HEADER_SIZE}..${MAX_PACKET_SIZE}`);
      }
      if (bytes.length - offset < length) break;
      onPacket(decodePacket(bytes, offset));
      offset += length;
    }
    this.rest = offset === bytes.length ? NO_BYTES : bytes.subarray(offset);
  }
}
