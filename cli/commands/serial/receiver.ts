import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { powerEventOf } from "../../connection/set-up.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Packet } from "../../protocol/packet.ts";
import { encodeUid } from "../../protocol/uid.ts";
import type { Session } from "../../session/session.ts";
import { LineErrors } from "./line-errors.ts";
import type { Rs232 } from "./line-settings.ts";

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
    readonly device: Rs232,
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
      device.remote.connection.subscribe({
        onCallback: (each) => this.noticeRestart(each),
        onClose: (why) => this.lose(why),
      }),
    );
    const sink = { flush: () => this.holdIfBehind(), warn: session.warn };
    if (device.name === "rs232-v2-bricklet") {
      errors.startFrom(Object.values(await this.call(device.getErrorCount)));
      this.cleanUps.push(
        device.on("error-count", (counts) => errors.addCounts(Object.values(counts)), sink),
        device.on("read", ({ message }) => this.write(message), sink),
      );
    } else {
      this.cleanUps.push(
        device.on("error", ({ error }) => errors.addKinds(error), sink),
        device.on("read", ({ message, length }) => this.write(message.slice(0, length)), sink),
      );
    }
    await this.call(device.enableReadCallback);
  }

  /** A request and a hold take turns, since a held connection would let the request time out. */
  async call<Result>(request: () => Promise<Result>): Promise<Result> {
    while (this.hold) await this.hold.done;
    this.signal.throwIfAborted();
    this.mayHold = false;
    const outputs = await request();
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

  private write(message: string[] | null): void {
    this.heardAt = performance.now();
    if (message) this.session.host.stdout.write(Buffer.from(message.join(""), "latin1"));
    else this.session.warn("received bytes were lost on their way from the Bricklet");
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
    this.device.remote.connection.holdUntil(done);
  }

  private noticeRestart(packet: Packet): void {
    const { uid } = this.device.remote;
    if (!powerEventOf(packet, uid)) return;
    this.lose(
      new TinkerforgeError("socket", `lost the connection to device ${encodeUid(uid)} (unplugged or restarted)`),
    );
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
