import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";
import { decodeEnumeration, ENUMERATION_TYPES } from "../protocol/identity.ts";
import { BROADCAST_UID, DAEMON_UID, encodePacket, ID, NO_BYTES, type Packet } from "../protocol/packet.ts";
import { PacketReader } from "../protocol/packet-reader.ts";
import { tryDecodeUid } from "../protocol/uid.ts";
import type { WaitOptions } from "./deadline.ts";
import { type Endpoint, labelOf } from "./endpoint.ts";
import { openSocket } from "./open-socket.ts";
import { type Request, Requests } from "./requests.ts";
import type { Wire } from "./runtime.ts";
import { Throttle } from "./throttle.ts";

/** After one such silence comes a probe, after two an enumeration, and after three the connection is lost. */
const QUIET_MS = 5000;
const LINGER_MS = 250;

/** None of these may throw: they run inside the read that serves every user of the connection. */
export interface Subscriber {
  onCallback?(packet: Packet): void;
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
  hasAnswered = false;
  /** Set by an only user whose own timeout decides how long to wait. */
  outlastsSilence = false;
  readonly throttle: Throttle;
  private readonly requests = new Requests((packet) => this.write(packet));
  private readonly reader = new PacketReader();
  private readonly subscribers = new Set<Subscriber>();
  private hasUnconfirmedWrites = false;
  private lastSpeaker = DAEMON_UID;
  private silences = 0;
  private readonly quiet = setTimeout(() => this.onQuiet(), QUIET_MS).unref();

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
    this.throttle = new Throttle(socket);
    socket.on("error", (error) => this.lose(error)).on("end", () => this.lose());
  }

  /** Sends a request and resolves to its response's payload. */
  ask(request: Request, waitOptions: WaitOptions): Promise<Buffer> {
    return this.closeReason ? Promise.reject(this.closeReason) : this.requests.ask(request, waitOptions);
  }

  /** Whether a request to this function is still unanswered. */
  isAwaiting(uid: number, id: number): boolean {
    return this.requests.isAwaiting(uid, id);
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
    if (!this.closeReason) this.write(this.unacknowledged({ uid: BROADCAST_UID, id: ID.enumerate, payload: NO_BYTES }));
  }

  /**
   * Asks for any answer, in a way that no other client notices. Brick Daemon and the Extensions give one for their own
   * UID. Other servers need not, so the device that spoke last is asked too.
   */
  probe(): void {
    for (const uid of new Set([DAEMON_UID, this.lastSpeaker])) {
      this.ask({ uid, id: ID.identity, payload: NO_BYTES }, { timeoutMs: QUIET_MS }).catch(() => {});
    }
  }

  /** Returns the function that ends the subscription. */
  subscribe(subscriber: Subscriber): () => void {
    if (this.closeReason) subscriber.onClose?.(this.closeReason);
    else this.subscribers.add(subscriber);
    return () => this.subscribers.delete(subscriber);
  }

  async close(): Promise<void> {
    if (this.hasUnconfirmedWrites && !this.closeReason) {
      // Closing over unread callbacks resets the connection, and the daemon could then drop the last setter.
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, LINGER_MS);
        this.subscribe({ onClose: () => resolve(clearTimeout(timer)) });
        this.socket.end();
      });
    }
    this.fail("notConnected", `the connection to ${this.label} is closed`);
  }

  private write(packet: Buffer, onTaken?: (error?: Error | null) => void): void {
    this.socket.write(packet, (error) => {
      if (error) this.lose(error);
      onTaken?.(error);
    });
  }

  /** The enumeration finds another device to ask when the one that spoke last is unplugged. */
  private onQuiet(): void {
    this.silences++;
    this.quiet.refresh();
    if (this.silences === 2) this.enumerate();
    else if (this.silences === 1 || this.outlastsSilence) this.probe();
    else {
      const hint = this.hasAnswered ? "" : "; does the daemon need --secret?";
      this.lose(new Error(`no answer for ${(this.silences * QUIET_MS) / 1000} s${hint}`));
    }
  }

  private unacknowledged({ uid, id, payload }: Request): Buffer {
    return encodePacket({ uid, id, sequence: this.requests.nextSequence() }, payload);
  }

  private receive(chunk: Buffer): void {
    this.silences = 0;
    this.quiet.refresh();
    try {
      this.reader.push(chunk, this.route);
    } catch (error) {
      this.fail("other", `${this.label} does not speak the Tinkerforge protocol: ${messageOf(error)}`);
    }
    for (const subscriber of this.subscribers) subscriber.onBatchEnd?.();
  }

  private readonly route = (packet: Packet): void => {
    this.hasAnswered = true;
    if (packet.uid > DAEMON_UID) this.lastSpeaker = packet.uid;
    if (packet.sequence !== 0) {
      this.requests.answer(packet);
      return;
    }
    if (packet.id === ID.enumerated) this.onAnnouncement(packet);
    for (const subscriber of this.subscribers) subscriber.onCallback?.(packet);
  };

  private onAnnouncement(packet: Packet): void {
    const enumeration = decodeEnumeration(packet);
    const uid = enumeration && tryDecodeUid(enumeration.uid);
    if (!enumeration || !uid) return;
    // Another device may have the UID now.
    if (enumeration.type !== ENUMERATION_TYPES.available) this.identifiers.delete(uid);
    if (enumeration.type !== ENUMERATION_TYPES.disconnected) this.requests.repeatTypeChecks(uid);
  }

  private lose(error?: Error): void {
    if (!this.closeReason) this.wasClosedByPeer = !error;
    const cause = error ? (systemCodeOf(error) ?? error.message) : "closed by the daemon";
    this.fail("socket", `lost the connection to ${this.label} (${cause})`);
  }

  private fail(kind: TinkerforgeError["kind"], message: string): void {
    if (this.closeReason) return;
    this.closeReason = new TinkerforgeError(kind, message);
    clearTimeout(this.quiet);
    this.throttle.stop();
    this.socket.destroy();
    this.requests.failAll(this.closeReason);
    for (const subscriber of this.subscribers) {
      // Garbage ends the connection in the middle of a read.
      subscriber.onBatchEnd?.();
      subscriber.onClose?.(this.closeReason);
    }
    this.subscribers.clear();
  }
}
