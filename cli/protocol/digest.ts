import { createHmac, randomBytes } from "node:crypto";

export const NONCE_SIZE = 4;

export function createNonce(): Buffer {
  return randomBytes(NONCE_SIZE);
}

/** The payload of the authenticate request: the client's nonce, then the digest of both nonces. */
export function proveSecret(secret: string, serverNonce: Buffer, clientNonce: Buffer): Buffer {
  return Buffer.concat([clientNonce, createHmac("sha1", secret).update(serverNonce).update(clientNonce).digest()]);
}
