import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";
import { decodeEnumeration, ENUMERATION_TYPES } from "../protocol/identity.ts";
import { BROADCAST_UID, encodePacket, ID, NO_BYTES, type Packet } from "../protocol/packet.ts";
import { PacketReader } from "../protocol/packet-reader.ts";
import { decodeUid } from "../protocol/uid.ts";
import type { Patience } from "./deadline.ts";
import { type Endpoint, labelOf } from "./endpoint.ts";
import { openSocket } from "./open-socket.ts";
import { type Request, Requests } from "./requests.ts";
import type { Wire } from "./runtime.ts";

const KEEP_ALIVE_MS = 5000;
const LINGER_MS = 250;

/** None of these may throw: they run inside the read that serves every user of the connection. */
export interface Subscriber {
  onCallback(packet: Packet): void;
  /** All packets of one read have been handed over. */
  onBatchEnd?(): void;
  onClose?(error: TinkerforgeError): void;
}

/** One socket to a Brick Daemon. It never reconnects, so nothing is sent twice. */
export class Connection {
  /** Device identifiers that have been checked, by UID, for as long as the device stays. */
  readonly identifiers = new Map<number, number>();
  enumerationCount = 0;
  closeReason: TinkerforgeError | undefined;
  /** Whether it was the daemon that ended the connection, in good order. */
  wasClosedByPeer = false;
  private readonly requests = new Requests((packet) => this.write(packet));
  private readonly reader = new PacketReader();
  private readonly subscribers = new Set<Subscriber>();
  private hasUnconfirmedWrites = false;
  /** The probe has no answer; it is there to make a dead link fail. */
  private readonly keepAlive = setTimeout(() => this.broadcast(ID.keepAlive), KEEP_ALIVE_MS).unref();

  static async open(endpoint: Endpoint): Promise<Connection> {
    let connection: Connection | undefined;
    connection = new Connection(
      await openSocket(endpoint, (chunk) => connection?.receive(chunk)),
      labelOf(endpoint),
      endpoint.port,
    );
    return connection;
  }

  private constructor(
    private readonly socket: Wire,
    readonly label: string,
    readonly port: number,
  ) {
    socket.on("error", (error) => this.lose(error)).on("end", () => this.lose());
  }

  /** Sends a request and resolves to its response's payload. */
  ask(request: Request, patience: Patience): Promise<Buffer> {
    return this.closeReason ? Promise.reject(this.closeReason) : this.requests.ask(request, patience);
  }

  /** Whether a request to this function is still unanswered. */
  isAwaiting(uid: number, id: number): boolean {
    return this.requests.isAwaiting(uid, id);
  }

  /** Whether any request is still unanswered. */
  isBusy(): boolean {
    return this.requests.isBusy();
  }

  /** Sends a request that gets no response; resolves once the system has taken its bytes. */
  tell(request: Request): Promise<void> {
    if (this.closeReason) return Promise.reject(this.closeReason);
    this.hasUnconfirmedWrites = true;
    return new Promise((resolve, reject) => {
      this.write(this.unacknowledged(request), (error) => (error ? reject(this.closeReason) : resolve()));
    });
  }

  /** Asks every device to announce itself. A failure reaches the subscribers as the end of the connection. */
  enumerate(): void {
    this.enumerationCount++;
    this.broadcast(ID.enumerate);
  }

  /** Returns the function that ends the subscription. */
  subscribe(subscriber: Subscriber): () => void {
    if (this.closeReason) subscriber.onClose?.(this.closeReason);
    else this.subscribers.add(subscriber);
    return () => this.subscribers.delete(subscriber);
  }

  /** Reads nothing until `done`, which holds the daemon back. Every user of the connection waits with it. */
  holdUntil(done: Promise<void>): void {
    this.socket.pause();
    void done.then(() => this.socket.resume());
  }

  async close(): Promise<void> {
    if (this.hasUnconfirmedWrites && !this.closeReason) {
      // Closing over unread callbacks resets the connection, and the daemon could then drop the last setter.
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, LINGER_MS);
        this.subscribe({ onCallback: () => {}, onClose: () => resolve(clearTimeout(timer)) });
        this.socket.end();
      });
    }
    this.fail("notConnected", `the connection to ${this.label} is closed`);
  }

  private write(packet: Buffer, onTaken?: (error?: Error | null) => void): void {
    this.keepAlive.refresh();
    this.socket.write(packet, (error) => {
      if (error) this.lose(error);
      onTaken?.(error);
    });
  }

  private broadcast(id: number): void {
    if (!this.closeReason) this.write(this.unacknowledged({ uid: BROADCAST_UID, id, payload: NO_BYTES }));
  }

  private unacknowledged({ uid, id, payload }: Request): Buffer {
    return encodePacket({ uid, id, sequence: this.requests.nextSequence() }, payload);
  }

  private receive(chunk: Buffer): void {
    this.keepAlive.refresh();
    try {
      this.reader.push(chunk, this.route);
    } catch (error) {
      this.fail("other", `${this.label} does not speak the Tinkerforge protocol: ${messageOf(error)}`);
    }
    for (const subscriber of this.subscribers) subscriber.onBatchEnd?.();
  }

  private readonly route = (packet: Packet): void => {
    if (packet.sequence !== 0) {
      this.requests.answer(packet);
      return;
    }
    if (packet.id === ID.enumerated) this.forgetReplaced(packet);
    for (const subscriber of this.subscribers) subscriber.onCallback(packet);
  };

  private forgetReplaced(packet: Packet): void {
    const enumeration = decodeEnumeration(packet);
    if (!enumeration || enumeration.type === ENUMERATION_TYPES.available) return;
    try {
      this.identifiers.delete(decodeUid(enumeration.uid));
    } catch {
      // What is no UID has never been checked.
    }
  }

  private lose(error?: Error): void {
    if (!this.closeReason) this.wasClosedByPeer = !error;
    const cause = error ? (systemCodeOf(error) ?? error.message) : "closed by the daemon";
    this.fail("socket", `lost the connection to ${this.label} (${cause})`);
  }

  private fail(kind: TinkerforgeError["kind"], message: string): void {
    if (this.closeReason) return;
    this.closeReason = new TinkerforgeError(kind, message);
    clearTimeout(this.keepAlive);
    this.socket.destroy();
    this.requests.failAll(this.closeReason);
    for (const subscriber of this.subscribers) subscriber.onClose?.(this.closeReason);
    this.subscribers.clear();
  }
}
