import type { RemoteDevice } from "../../connection/remote-device.ts";
import { type Call, CHANNEL, type Entity, type Probe, type Sensor } from "../../devices/entity.ts";
import { findOperation, type Operation } from "../../protocol/operation.ts";
import { isArray, type Scalar, type Value } from "../../protocol/table.ts";

/** The state that Home Assistant shows as unknown. */
export const UNKNOWN = "None";

export function perform(remote: RemoteDevice, [name, ...inputs]: Call): Promise<Value[]> {
  return remote.perform(findOperation(remote.table.functions, name) as Operation, inputs, { expectResponse: true });
}

/** One look at a device. Each getter is called once, however many entities read it. */
export class Reading {
  private readonly responses = new Map<string, Promise<Value[]>>();

  constructor(private readonly remote: RemoteDevice) {}

  response(call: Call): Promise<Value[]> {
    const response = this.responses.get(String(call)) ?? perform(this.remote, call);
    this.responses.set(String(call), response);
    return response;
  }

  async isOn(probe: Probe): Promise<boolean> {
    const raw = await this.raw(probe);
    return probe.onValues?.includes(raw) ?? Boolean(raw);
  }

  /** Undefined for an entity that cannot be read. */
  async stateOf(entity: Entity): Promise<string | undefined> {
    if (entity.platform === "sensor") return formatSensor(entity, await this.raw(entity.read));
    if ("read" in entity) return (await this.isOn(entity.read)) ? "ON" : "OFF";
    return undefined;
  }

  /** The entity itself, or one for each channel that the device lists for it. */
  async expand(entity: Entity): Promise<Entity[]> {
    if (!entity.channelsFrom || !("read" in entity)) return [entity];
    const [channels] = await this.response([entity.channelsFrom]);
    return (channels as number[]).map((channel) => ({
      ...entity,
      id: entity.id.replace(CHANNEL, String(channel)),
      name: entity.name.replace(CHANNEL, String(channel)),
      read: {
        ...entity.read,
        call: entity.read.call.map((word) => (word === CHANNEL ? channel : word)) as unknown as Call,
      },
    }));
  }

  private async raw({ call, field, item = 0, bit }: Probe): Promise<Scalar> {
    const value = (await this.response(call))[field] as Value;
    const scalar = isArray(value) ? (value[item] as Scalar) : value;
    return bit === undefined ? scalar : (Number(scalar) >> bit) & 1;
  }
}

function formatSensor({ options, invalid, factor = 1, decimals }: Sensor, raw: Scalar): string {
  if (options) return options[String(raw)] ?? UNKNOWN;
  if (raw === invalid || !Number.isFinite(Number(raw))) return UNKNOWN;
  return factor === 1 ? String(raw) : (Number(raw) * factor).toFixed(decimals);
}
