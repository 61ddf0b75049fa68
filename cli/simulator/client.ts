import type { Socket } from "node:net";
import { createNonce, NONCE_SIZE, proveSecret } from "../protocol/digest.ts";
import { DAEMON_UID, encodePacket, ID, type Packet, payloadOf } from "../protocol/packet.ts";
import { PacketReader } from "../protocol/packet-reader.ts";
import type { Sender, SlowLink } from "./link.ts";
import type { Outbox } from "./outbox.ts";

/** Without an outbox, a client that falls this far behind is disconnected, which it can notice, rather than skipped. */
const MAX_BACKLOG_BYTES = 16 * 2 ** 20;

export interface Gate {
  readonly secret: string;
  /** The latest one handed out. */
  nonce?: Buffer;
}

/** The daemon's end of one connection: framing and the handshake. */
export class Client implements Sender {
  leftAt: number | undefined;
  private isAdmitted: boolean;
  private hasNonce = false;
  /** Nothing passes any more, in either direction. */
  private isCutOff = false;

  constructor(
    private readonly socket: Socket,
    private readonly gate: Gate,
    private readonly onRequest: (request: Packet) => Buffer | undefined,
    link?: SlowLink,
    private readonly outbox?: Outbox,
  ) {
    this.isAdmitted = gate.secret === "";
    const reader = new PacketReader();
    const leave = (): void => {
      this.leftAt ??= performance.now();
    };
    socket.on("error", leave).on("end", leave);
    socket.on("close", () => outbox?.forget(socket));
    socket.on("data", (chunk) => {
      if (this.isCutOff) return;
      try {
        reader.push(chunk, (packet) => (link ? link.carryRequest(packet, this) : this.serve(packet)?.()));
      } catch {
        this.close();
      }
    });
  }

  send(bytes: Buffer): void {
    if (this.isAdmitted) this.write(bytes);
  }

  serve(request: Packet): (() => void) | undefined {
    if (this.isCutOff) return undefined;
    const response = this.respondTo(request);
    return response && request.responseExpected ? () => this.write(response) : undefined;
  }

  setReading(isOn: boolean): void {
    if (isOn) this.socket.resume();
    else this.socket.pause();
  }

  /** Leaves the connection open, but dead for good. */
  silence(): void {
    this.isCutOff = true;
    this.outbox?.forget(this.socket);
  }

  close(): void {
    this.silence();
    this.socket.destroy();
  }

  private write(bytes: Buffer): void {
    if (this.isCutOff) return;
    if (this.outbox) this.outbox.send(this.socket, bytes);
    else if (this.socket.writableLength > MAX_BACKLOG_BYTES) this.close();
    else if (this.socket.writable) this.socket.write(bytes);
  }

  private respondTo(request: Packet): Buffer | undefined {
    const isHandshake = request.uid === DAEMON_UID && (request.id === ID.getNonce || request.id === ID.authenticate);
    if (isHandshake) return this.shakeHands(request);
    return this.isAdmitted ? this.onRequest(request) : undefined;
  }

  private shakeHands(request: Packet): Buffer | undefined {
    const { gate } = this;
    if (request.id === ID.getNonce && gate.secret !== "") {
      gate.nonce = createNonce();
      this.hasNonce = true;
      return encodePacket(request, gate.nonce);
    }
    const proof = payloadOf(request);
    this.isAdmitted =
      this.hasNonce && proof.equals(proveSecret(gate.secret, gate.nonce as Buffer, proof.subarray(0, NONCE_SIZE)));
    this.hasNonce = false;
    if (this.isAdmitted) return encodePacket(request);
    this.close();
    return undefined;
  }
}
