import type { RemoteDevice } from "../connection/remote-device.ts";
import { type Call, CHANNEL, type Entity, type Probe, type Reading, type Sensor } from "../devices/entity.ts";
import { findOperation, type Operation } from "../protocol/operation.ts";
import { isArray, type Scalar, type Value } from "../protocol/table.ts";
import { type Exchange, type Measurement, UNKNOWN } from "./round.ts";

export function perform(remote: RemoteDevice, [name, ...inputs]: Call): Promise<Value[]> {
  return remote.perform(findOperation(remote.table.functions, name) as Operation, inputs, { expectResponse: true });
}

/** One look at a device. Each getter is called once, however many readings need it. */
export class Sampler {
  /** The calls that have been answered. */
  readonly exchanges: Exchange[] = [];
  private readonly responses = new Map<string, Promise<Value[]>>();

  constructor(private readonly remote: RemoteDevice) {}

  response(call: Call): Promise<Value[]> {
    const response = this.responses.get(String(call)) ?? this.ask(call);
    this.responses.set(String(call), response);
    return response;
  }

  async isOn(probe: Probe): Promise<boolean> {
    const raw = await this.raw(probe);
    return probe.onValues?.includes(raw) ?? Boolean(raw);
  }

  /** Whether the device is in the state that an entity requires, such as a pin's direction. */
  async meetsRequirement({ requires }: Entity): Promise<boolean> {
    return !requires || this.isOn(requires);
  }

  /** All requests that it needs go out at once. It does not look at `requires`. */
  async measure(reading: Reading): Promise<Measurement> {
    if (reading.platform !== "sensor") return { value: await this.isOn(reading.read), decimals: 0 };
    return scale(reading, await this.raw(reading.read));
  }

  /** The entity itself, or one for each channel that the device lists for it. */
  async expand<Stated extends Entity>(entity: Stated): Promise<Stated[]> {
    if (!entity.channelsFrom || !("read" in entity)) return [entity];
    const [channels] = await this.response([entity.channelsFrom]);
    return [...new Set(channels as number[])].map((channel) => ({
      ...entity,
      id: entity.id.replace(CHANNEL, String(channel)),
      name: entity.name.replace(CHANNEL, String(channel)),
      read: { ...entity.read, call: entity.read.call.map((word) => (word === CHANNEL ? channel : word)) },
    }));
  }

  private async ask(call: Call): Promise<Value[]> {
    const [name, ...inputs] = call;
    const outputs = await perform(this.remote, call);
    this.exchanges.push({ name, inputs, outputs });
    return outputs;
  }

  private async raw({ call, field, item, bit }: Probe): Promise<Scalar> {
    const value = (await this.response(call))[field] as Value;
    // A whole array is a version.
    if (isArray(value)) return item === undefined ? value.join(".") : (value[item] as Scalar);
    return bit === undefined ? value : (Number(value) >> bit) & 1;
  }
}

function scale({ options, invalid, factor = 1, decimals = 0 }: Sensor, raw: Scalar): Measurement {
  if (options) return { value: options[String(raw)], decimals: 0 };
  if (typeof raw === "string" || (typeof raw === "bigint" && factor === 1)) return { value: raw, decimals: 0 };
  if (raw === invalid || !Number.isFinite(Number(raw))) return UNKNOWN;
  // Adding zero turns a negative zero into a plain one.
  return { value: Number((Number(raw) * factor).toFixed(decimals)) + 0, decimals };
}
