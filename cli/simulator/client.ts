import type { Socket } from "node:net";
import { createNonce, NONCE_SIZE, proveSecret } from "../protocol/digest.ts";
import { DAEMON_UID, encodePacket, ID, type Packet, payloadOf } from "../protocol/packet.ts";
import { PacketReader } from "../protocol/packet-reader.ts";

/** A client that falls this far behind is disconnected, which it can notice, rather than skipped. */
const MAX_BACKLOG_BYTES = 16 * 2 ** 20;

/** The daemon's end of one connection: framing and the handshake. */
export class Client {
  private isAdmitted: boolean;
  private nonce: Buffer | undefined;

  constructor(
    private readonly socket: Socket,
    private readonly secret: string,
    private readonly onRequest: (request: Packet) => Buffer | undefined,
  ) {
    this.isAdmitted = secret === "";
    const reader = new PacketReader();
    socket.on("error", () => {});
    socket.on("data", (chunk) => {
      try {
        reader.push(chunk, (packet) => this.receive(packet));
      } catch {
        this.close();
      }
    });
  }

  send(bytes: Buffer): void {
    if (this.isAdmitted) this.write(bytes);
  }

  close(): void {
    this.socket.destroy();
  }

  private receive(request: Packet): void {
    if (this.socket.destroyed) return;
    const response =
      request.uid === DAEMON_UID ? this.shakeHands(request) : this.isAdmitted ? this.onRequest(request) : undefined;
    if (response && request.responseExpected) this.write(response);
  }

  private write(bytes: Buffer): void {
    if (this.socket.writableLength > MAX_BACKLOG_BYTES) this.close();
    else if (this.socket.writable) this.socket.write(bytes);
  }

  private shakeHands(request: Packet): Buffer | undefined {
    if (request.id !== ID.getNonce && request.id !== ID.authenticate) return undefined;
    if (request.id === ID.getNonce && this.secret !== "") {
      this.nonce = createNonce();
      return encodePacket(request, this.nonce);
    }
    const proof = payloadOf(request);
    this.isAdmitted =
      this.nonce !== undefined && proof.equals(proveSecret(this.secret, this.nonce, proof.subarray(0, NONCE_SIZE)));
    this.nonce = undefined;
    if (this.isAdmitted) return encodePacket(request);
    this.close();
    return undefined;
  }
}
