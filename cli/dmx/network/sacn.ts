// ANSI E1.31, streaming ACN.
import { UNIVERSE_SIZE } from "../../protocol/dmx-line.ts";
import type { Update } from "./sources.ts";

export const SACN_PORT = 5568;
export const MAX_UNIVERSE = 63999;
export const SACN_RULES = { timeoutMs: 2500, maxSources: 16 };

const PREAMBLE = "\0\x10\0\0ASC-E1.17\0\0\0";
const HEADER_SIZE = 126;
const VECTOR = { root: 4, framing: 2, dmp: 0x02a1 };
const OPTION = { preview: 0x80, terminated: 0x40 };
const MAX_PRIORITY = 200;

export function multicastGroup(universe: number): string {
  return `239.255.${universe >> 8}.${universe & 0xff}`;
}

/** What a data packet says about this universe. */
export function decodeSacn(packet: Buffer, universe: number): Update | undefined {
  if (packet.length < HEADER_SIZE || packet.toString("latin1", 0, 16) !== PREAMBLE) return undefined;
  const isData =
    packet.readUInt32BE(18) === VECTOR.root &&
    packet.readUInt32BE(40) === VECTOR.framing &&
    packet.readUInt16BE(117) === VECTOR.dmp;
  const [priority, options] = [packet.readUInt8(108), packet.readUInt8(112)];
  if (!isData || packet.readUInt16BE(113) !== universe || priority > MAX_PRIORITY) return undefined;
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
