// ANSI E1.31, streaming ACN.
import { UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import { type Ignore, REORDER_WINDOW, type Rules, type Update } from "./sources.ts";

export const SACN_PORT = 5568;
export const MAX_UNIVERSE = 63999;
export const SACN_RULES: Rules = {
  timeoutMs: 2500,
  maxSources: 16,
  isLate: (step) => step <= 0 && step > -REORDER_WINDOW,
};

const PREAMBLE = "\0\x10\0\0ASC-E1.17\0\0\0";
const HEADER_SIZE = 126;
const VECTOR = { root: 4, syncOrDiscovery: 8, framing: 2, dmp: 0x02a1 };
const OPTION = { preview: 0x80, terminated: 0x40 };
export const MAX_PRIORITY = 200;

export function multicastGroup(universe: number): string {
  return `239.255.${universe >> 8}.${universe & 0xff}`;
}

/** What a data packet says about this universe. */
export function decodeSacn(packet: Buffer, universe: number, ignore: Ignore = () => {}): Update | undefined {
  const skip: (...why: Parameters<Ignore>) => undefined = (...why) => void ignore(...why);
  if (packet.length < 22 || packet.toString("latin1", 0, 16) !== PREAMBLE) return skip("that are not sACN");
  if (packet.readUInt32BE(18) === VECTOR.syncOrDiscovery) return undefined;
  const isData =
    packet.length >= HEADER_SIZE &&
    packet.readUInt32BE(18) === VECTOR.root &&
    packet.readUInt32BE(40) === VECTOR.framing &&
    packet.readUInt16BE(117) === VECTOR.dmp;
  if (!isData) return skip("that are damaged or follow a draft of sACN");
  const priority = packet.readUInt8(108);
  const options = packet.readUInt8(112);
  const stated = packet.readUInt16BE(113);
  if (stated !== universe) return skip("for other universes", `the first was for ${stated}`);
  if (priority > MAX_PRIORITY) return skip(`with a priority above ${MAX_PRIORITY}`);
  if (options & OPTION.preview) ignore("marked as preview");
  if (packet[125] !== 0)
    ignore("with a start code other than 0", `the first had 0x${packet.toString("hex", 125, 126)}`);
  const count = Math.min(packet.readUInt16BE(123) - 1, UNIVERSE_SIZE);
  // Other start codes, such as per-channel priorities, carry no levels but do count in the sequence.
  const hasLevels = packet[125] === 0 && !(options & OPTION.preview) && count >= 0;
  return {
    source: packet.toString("hex", 22, 38),
    priority,
    sequence: packet.readUInt8(111),
    isLast: (options & OPTION.terminated) !== 0,
    levels: hasLevels ? packet.subarray(HEADER_SIZE, HEADER_SIZE + count) : undefined,
  };
}

export function encodeSacn(
  source: { cid: Uint8Array; name: string; universe: number; priority: number },
  sequence: number,
  levels: Uint8Array,
  isLast: boolean,
): Buffer {
  const packet = Buffer.concat([Buffer.alloc(HEADER_SIZE), levels]);
  packet.write(PREAMBLE, "latin1");
  // Each of the three layers starts with flags and its length.
  for (const start of [16, 38, 115]) packet.writeUInt16BE(0x7000 + packet.length - start, start);
  packet.writeUInt32BE(VECTOR.root, 18);
  packet.set(source.cid, 22);
  packet.writeUInt32BE(VECTOR.framing, 40);
  packet.write(source.name, 44, 63);
  packet.set([source.priority, 0, 0, sequence, isLast ? OPTION.terminated : 0], 108);
  packet.writeUInt16BE(source.universe, 113);
  packet.writeUInt16BE(VECTOR.dmp, 117);
  packet.writeUInt16BE(1, 121);
  packet.writeUInt16BE(levels.length + 1, 123);
  return packet;
}
