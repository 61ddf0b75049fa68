export const HEADER_SIZE = 8;
export const MAX_PAYLOAD_SIZE = 64;
export const MAX_SEQUENCE = 15;

export const BROADCAST_UID = 0;
export const DAEMON_UID = 1;

/** Function and callback IDs that belong to the protocol rather than to one device. */
export const ID = {
  getNonce: 1,
  authenticate: 2,
  /** Our own. A device in software answers with bytes that tell it from others of its UID; firmware lacks it. */
  instance: 222,
  enumerated: 253,
  enumerate: 254,
  identity: 255,
} as const;

/** The failures a response can carry, by error code minus one. */
export const DEVICE_ERRORS = ["invalidParameter", "notSupported", "unknownError"] as const;

export interface Header {
  readonly uid: number;
  readonly id: number;
  /** 1 to 15 in requests and responses, 0 in callbacks. */
  readonly sequence: number;
  readonly responseExpected: boolean;
  readonly errorCode: number;
}

/** A packet whose payload is `bytes[start..end]`: a slice for each would double the cost of a callback. */
export interface Packet extends Header {
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;
}

export const NO_BYTES: Buffer = Buffer.alloc(0);

export function encodePacket(header: Pick<Header, "uid" | "id"> & Partial<Header>, payload: Buffer = NO_BYTES): Buffer {
  const bytes = Buffer.allocUnsafe(HEADER_SIZE + payload.length);
  // Plain indexing spares a short-lived process the compiling of Buffer's methods.
  for (let index = 0; index < 4; index++) bytes[index] = header.uid >>> (8 * index);
  bytes[4] = bytes.length;
  bytes[5] = header.id;
  bytes[6] = ((header.sequence ?? 0) << 4) | (header.responseExpected ? 0x08 : 0);
  bytes[7] = (header.errorCode ?? 0) << 6;
  bytes.set(payload, HEADER_SIZE);
  return bytes;
}

/** The length that the header at `offset` states, itself included. */
export function packetLength(bytes: Buffer, offset: number): number {
  return bytes[offset + 4] as number;
}

/** Decodes the packet at `offset`, all of which must be there. */
export function decodePacket(bytes: Buffer, offset: number): Packet {
  const byte = (index: number): number => bytes[offset + index] as number;
  const options = byte(6);
  return {
    uid: (byte(0) | (byte(1) << 8) | (byte(2) << 16) | (byte(3) << 24)) >>> 0,
    id: byte(5),
    sequence: options >> 4,
    responseExpected: (options & 0x08) !== 0,
    errorCode: byte(7) >> 6,
    bytes,
    start: offset + HEADER_SIZE,
    end: offset + packetLength(bytes, offset),
  };
}

export function payloadOf(packet: Packet): Buffer {
  return packet.bytes.subarray(packet.start, packet.end);
}
