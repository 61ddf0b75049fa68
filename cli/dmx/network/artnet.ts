// Art-Net™ Designed by and Copyright Artistic Licence.
import { UNIVERSE_SIZE } from "../../protocol/dmx-line.ts";
import type { Update } from "./sources.ts";

export const ARTNET_PORT = 6454;
export const MAX_PORT_ADDRESS = 32767;
export const ARTNET_RULES = { timeoutMs: 10_000, maxSources: 2 };

const SIGNATURE = "Art-Net\0";
const OPCODE = { poll: 0x2000, pollReply: 0x2100, dmx: 0x5000 };
const MIN_VERSION = 14;
const POLL_SIZE = 14;
const DMX_HEADER_SIZE = 18;
const REPLY_SIZE = 239;

function hasOpcode(packet: Buffer, opcode: number, minSize: number): boolean {
  return (
    packet.length >= minSize &&
    packet.toString("latin1", 0, 8) === SIGNATURE &&
    packet.readUInt16LE(8) === opcode &&
    packet.readUInt16BE(10) >= MIN_VERSION
  );
}

export function isArtPoll(packet: Buffer): boolean {
  return hasOpcode(packet, OPCODE.poll, POLL_SIZE);
}

/** The levels of an ArtDmx packet for this port-address. Art-Net tells its sources apart by IP address. */
export function decodeArtDmx(packet: Buffer, portAddress: number, sender: string): Update | undefined {
  if (
    !hasOpcode(packet, OPCODE.dmx, DMX_HEADER_SIZE + 1) ||
    (packet.readUInt16LE(14) & MAX_PORT_ADDRESS) !== portAddress
  ) {
    return undefined;
  }
  const levels = packet.subarray(DMX_HEADER_SIZE, DMX_HEADER_SIZE + Math.min(packet.readUInt16BE(16), UNIVERSE_SIZE));
  return levels.length > 0 ? { source: sender, priority: 0, levels } : undefined;
}

/** Announces a node with one DMX output. */
export function encodePollReply(address: string, portAddress: number, uid: string, isSending: boolean): Buffer {
  const reply = Buffer.alloc(REPLY_SIZE);
  const ip = address.split(".").map(Number);
  reply.write(SIGNATURE, "latin1");
  reply.writeUInt16LE(OPCODE.pollReply, 8);
  reply.set(ip, 10);
  reply.writeUInt16LE(ARTNET_PORT, 14);
  reply.set([portAddress >> 8, (portAddress >> 4) & 0x0f], 18);
  // The OEM code for a product that has none registered.
  reply.writeUInt16BE(0x00ff, 20);
  reply.write(`DMX ${uid}`, 26, 17, "latin1");
  reply.write(`Tinkerforge DMX Bricklet ${uid}`, 44, 63, "latin1");
  reply.writeUInt16BE(1, 172);
  reply[174] = 0x80;
  reply[182] = isSending ? 0x80 : 0;
  reply[190] = portAddress & 0x0f;
  reply.set([...ip, 1, 0x08], 207);
  return reply;
}
