import type { Operation } from "../protocol/operation.ts";
import type { Packet } from "../protocol/packet.ts";
import { decodePayload, payloadSize } from "../protocol/payload.ts";
import { StreamCollector, StreamLayout } from "../protocol/stream.ts";
import type { Value } from "../protocol/table.ts";
import type { Subscriber } from "./connection.ts";
import { identify, type RemoteDevice, wrongType } from "./remote-device.ts";

const MAX_HELD_CALLBACKS = 2 ** 21;

export interface CallbackSink {
  /** A lost stream has `null` as its array. */
  record(values: readonly (Value | null)[]): void;
  flush(): void;
  warn(message: string): void;
}

/** Delivers one callback of one device, once the device has proved to be of the expected type. */
export class CallbackSource implements Subscriber {
  private readonly size: number;
  private readonly collector: StreamCollector | undefined;
  /** What arrived during the check, as buffer and offset in turn: an object for each would take four times the room. */
  private held: (Buffer | number)[] = [];
  private isChecking = false;
  private lastWarning = "";

  constructor(
    private readonly device: RemoteDevice,
    private readonly operation: Operation,
    private readonly sink: CallbackSink,
  ) {
    const { message, stream } = operation;
    this.size = payloadSize(message.response);
    this.collector = stream && new StreamCollector(new StreamLayout(message.response, stream));
    // A device that is not there yet is asked again at its first callback.
    this.check().catch(() => {});
  }

  onCallback(packet: Packet): void {
    const { connection, uid, table } = this.device;
    if (packet.uid !== uid || packet.id !== this.operation.message.id || packet.end - packet.start !== this.size) {
      return;
    }
    const identifier = this.isChecking ? undefined : connection.identifiers.get(uid);
    if (identifier === undefined) this.hold(packet);
    else if (identifier === table.identifier) this.deliver(packet.bytes, packet.start);
  }

  onBatchEnd(): void {
    this.sink.flush();
  }

  private hold(packet: Packet): void {
    if (this.held.length < 2 * MAX_HELD_CALLBACKS) this.held.push(packet.bytes, packet.start);
    else this.warnOnce("dropping callbacks while the device's type is being checked");
    if (this.isChecking) return;
    this.isChecking = true;
    this.check().then(
      (isExpected) => this.release(isExpected),
      (error) => {
        this.warnOnce(`dropping callbacks of a device that does not tell its type: ${error.message}`);
        this.release(false);
      },
    );
  }

  private release(isExpected: boolean): void {
    const { held } = this;
    this.held = [];
    this.isChecking = false;
    if (!isExpected) return;
    for (let index = 0; index < held.length; index += 2) {
      if (index > 0 && held[index] !== held[index - 2]) this.sink.flush();
      this.deliver(held[index] as Buffer, held[index + 1] as number);
    }
    this.sink.flush();
  }

  private async check(): Promise<boolean> {
    const { connection, uid, table, patience } = this.device;
    const identifier = connection.identifiers.get(uid) ?? (await identify(connection, uid, patience));
    if (identifier !== table.identifier) this.warnOnce(wrongType(uid, identifier, table.name).message);
    return identifier === table.identifier;
  }

  private deliver(bytes: Buffer, start: number): void {
    const values = decodePayload(this.operation.message.response, bytes, start);
    const whole = this.collector ? this.collector.push(values) : values;
    if (whole) this.sink.record(whole);
  }

  private warnOnce(message: string): void {
    if (message !== this.lastWarning) this.sink.warn(message);
    this.lastWarning = message;
  }
}
