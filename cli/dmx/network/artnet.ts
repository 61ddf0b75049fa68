// Art-Net™ Designed by and Copyright Artistic Licence.
import { UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import { type Ignore, REORDER_WINDOW, type Rules, type Update } from "./sources.ts";

export const ARTNET_PORT = 6454;
export const MAX_PORT_ADDRESS = 32767;
export const ARTNET_RULES: Rules = {
  timeoutMs: 10_000,
  maxSources: 2,
  // Some senders never count, and no packet is overtaken by a second: that is a sender starting again.
  isLate: (step, elapsedMs) => step < 0 && step > -REORDER_WINDOW && elapsedMs < 1000,
};

const SIGNATURE = "Art-Net\0";
const OPCODE = { poll: 0x2000, pollReply: 0x2100, dmx: 0x5000 };
const MIN_VERSION = 14;
const POLL_SIZE = 14;
const DMX_HEADER_SIZE = 18;
const REPLY_SIZE = 239;

function opcodeOf(packet: Buffer): number | undefined {
  return packet.length >= 10 && packet.toString("latin1", 0, 8) === SIGNATURE ? packet.readUInt16LE(8) : undefined;
}

export function isArtPoll(packet: Buffer): boolean {
  return opcodeOf(packet) === OPCODE.poll && packet.length >= POLL_SIZE && packet.readUInt16BE(10) >= MIN_VERSION;
}

/** The levels of an ArtDmx packet for this port-address. Its source is the IP address and the Physical field. */
export function decodeArtDmx(
  packet: Buffer,
  portAddress: number,
  sender: { readonly address: string; readonly port: number },
  ignore: Ignore = () => {},
): Update | undefined {
  const skip: (...why: Parameters<Ignore>) => undefined = (...why) => void ignore(...why);
  const opcode = opcodeOf(packet);
  if (opcode === undefined) return skip("that are not Art-Net", `from ${sender.address}`);
  if (opcode !== OPCODE.dmx) return undefined;
  if (packet.length <= DMX_HEADER_SIZE || packet.readUInt16BE(16) === 0) return skip("without levels");
  if (packet.readUInt16BE(10) < MIN_VERSION) return skip(`of a protocol version before ${MIN_VERSION}`);
  const stated = packet.readUInt16LE(14) & MAX_PORT_ADDRESS;
  if (stated !== portAddress) return skip("for other universes", `the first was for ${stated}`);
  return {
    source: `${sender.address} ${packet[13]}`,
    port: sender.port,
    priority: 0,
    // 0 means that the sender does not count.
    sequence: packet[12] || undefined,
    levels: packet.subarray(DMX_HEADER_SIZE, DMX_HEADER_SIZE + Math.min(packet.readUInt16BE(16), UNIVERSE_SIZE)),
  };
}

/** `levels` must have an even length from 2 to 512. */
export function encodeArtDmx(portAddress: number, sequence: number, levels: Uint8Array): Buffer {
  const header = Buffer.alloc(DMX_HEADER_SIZE);
  header.write(SIGNATURE, "latin1");
  header.writeUInt16LE(OPCODE.dmx, 8);
  header.writeUInt16BE(MIN_VERSION, 10);
  header[12] = sequence;
  header.writeUInt16LE(portAddress, 14);
  header.writeUInt16BE(levels.length, 16);
  return Buffer.concat([header, levels]);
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
  // The specification defines only the low nibble, the universe. OLA also needs the sub-net, in the high one.
  reply[190] = portAddress & 0xff;
  reply.set([...ip, 1, 0x08], 207);
  return reply;
}
