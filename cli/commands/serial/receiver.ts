import { CallbackSource } from "../../connection/callback-source.ts";
import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import type { RemoteDevice } from "../../connection/remote-device.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { decodeEnumeration, ENUMERATION_TYPES } from "../../protocol/identity.ts";
import { findOperation, type Operation } from "../../protocol/operation.ts";
import { ID, type Packet } from "../../protocol/packet.ts";
import type { Value } from "../../protocol/table.ts";
import { encodeUid } from "../../protocol/uid.ts";
import type { Session } from "../../session/session.ts";
import { LineErrors } from "./line-errors.ts";
import { isV2 } from "./line-settings.ts";

/** Copies what an RS232 Bricklet receives to standard output, and holds the connection while the reader is behind. */
export class Receiver {
  isDeviceLost = false;
  private readonly stop = new AbortController();
  /** Aborts with the error to report: an interruption, or the loss of the daemon or the device. */
  readonly signal = this.stop.signal;
  private readonly cleanUps: (() => void)[] = [];
  private hold: { done: Promise<void>; release(): void } | undefined;
  private mayHold = true;
  private heardAt = 0;

  constructor(
    readonly device: RemoteDevice,
    private readonly session: Session,
  ) {}

  async start(): Promise<void> {
    const { device, session } = this;
    const { signal } = session.host;
    const interrupt = (): void => this.end(interrupted());
    if (signal.aborted) interrupt();
    signal.addEventListener("abort", interrupt);
    const errors = new LineErrors(session.warn);
    this.cleanUps.push(
      () => signal.removeEventListener("abort", interrupt),
      () => errors.report(),
      device.connection.subscribe({ onCallback: (each) => this.noticeRestart(each), onClose: (why) => this.lose(why) }),
    );
    if (isV2(device)) {
      errors.startFrom(await this.call<number[]>("get-error-count"));
      this.listen("error-count", (counts) => errors.addCounts(counts as number[]));
    } else this.listen("error", ([bits]) => errors.addBits(bits as number));
    this.listen("read", ([message, length]) => {
      if (message === null) return session.warn("received bytes were lost on their way from the Bricklet");
      this.heardAt = performance.now();
      session.host.stdout.write(Buffer.from((message as string[]).slice(0, length as number).join(""), "latin1"));
    });
    await this.call("enable-read-callback");
  }

  /** A request and a hold take turns, since a held connection would let the request time out. */
  async call<Outputs extends Value[]>(name: string, ...inputs: Value[]): Promise<Outputs> {
    while (this.hold) await this.hold.done;
    this.signal.throwIfAborted();
    this.mayHold = false;
    const outputs = await this.device.call<Outputs>(name, ...inputs);
    this.mayHold = !this.signal.aborted;
    this.holdIfBehind();
    return outputs;
  }

  async pause(delayMs: number): Promise<void> {
    if (delayMs > 0) await pause(delayMs, this.signal);
    this.signal.throwIfAborted();
  }

  /** Waits until nothing has arrived for `quietMs`. Time during which the reader held things up does not count. */
  async untilQuiet(quietMs: number): Promise<void> {
    this.heardAt = performance.now();
    const leftMs = (): number => this.heardAt + quietMs - performance.now();
    while (this.hold || leftMs() > 0) await (this.hold?.done ?? this.pause(leftMs()));
    this.signal.throwIfAborted();
  }

  stopHolding(): void {
    this.mayHold = false;
    this.hold?.release();
  }

  close(): void {
    for (const cleanUp of this.cleanUps) cleanUp();
  }

  private listen(name: string, record: (values: readonly (Value | null)[]) => void): void {
    const { device, session } = this;
    const callback = findOperation(device.table.callbacks, name) as Operation;
    const sink = { record, flush: () => this.holdIfBehind(), warn: session.warn };
    this.cleanUps.push(device.connection.subscribe(new CallbackSource(device, callback, sink)));
  }

  private holdIfBehind(): void {
    const drained = this.mayHold && !this.hold && this.session.host.stdout.drained?.();
    if (!drained) return;
    let release = (): void => {};
    const done = new Promise<void>((resolve) => {
      release = resolve;
    }).then(() => {
      this.hold = undefined;
      this.heardAt = performance.now();
    });
    this.hold = { done, release };
    void drained.then(release);
    this.device.connection.holdUntil(done);
  }

  private noticeRestart(packet: Packet): void {
    const uid = encodeUid(this.device.uid);
    const enumeration = packet.id === ID.enumerated ? decodeEnumeration(packet) : undefined;
    if (enumeration?.uid !== uid || enumeration.type === ENUMERATION_TYPES.available) return;
    this.lose(new TinkerforgeError("socket", `lost the connection to device ${uid} (unplugged or restarted)`));
  }

  private lose(error: TinkerforgeError): void {
    this.isDeviceLost = true;
    this.end(error);
  }

  private end(error: TinkerforgeError): void {
    this.stop.abort(error);
    this.stopHolding();
  }
}
