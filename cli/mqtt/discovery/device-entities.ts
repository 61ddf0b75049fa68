import type { RemoteDevice } from "../../connection/remote-device.ts";
import { WarnOnce } from "../../connection/warnings.ts";
import type { Entity } from "../../devices/entity.ts";
import { ENTITIES } from "../../generated/entities.ts";
import { kindOf, messageOf } from "../../protocol/errors.ts";
import type { Identity } from "../../protocol/identity.ts";
import type { Packet } from "../../protocol/packet.ts";
import type { Device } from "../../protocol/table.ts";
import { type Measurement, UNKNOWN } from "../../readings/round.ts";
import { Sampler } from "../../readings/sampler.ts";
import type { Log } from "../context.ts";
import type { Board } from "./board.ts";
import { setLine, setSwitch } from "./commands.ts";
import { describeDevice, describeEntity } from "./describe.ts";

const MAX_WAITING_COMMANDS = 256;
const CONNECTED = "connected";

/** The entities of one device. It outlasts connections, and the device's restarts. */
export class DeviceEntities {
  /** It has said that it has started, and has not been surveyed since. */
  hasAnnounced = false;
  /** Undefined while the device does not answer. */
  private remote: RemoteDevice | undefined;
  private readonly described = new Map<string, Entity>();
  private usable: Entity[] = [];
  /** What was last written to each line, since a display cannot be read. */
  private readonly texts = new Map<Entity, string>();
  private readonly warnings = new WarnOnce((message) => this.log.warn(message));
  private commands = Promise.resolve();
  private waitingCommands = 0;

  constructor(
    private readonly board: Board,
    private readonly log: Log,
    readonly table: Device,
    public identity: Identity,
  ) {}

  get hasInputs(): boolean {
    return this.usable.some(isQuick);
  }

  /** Finds out which entities the device has now, and reads them all. Throws if it does not answer. */
  async survey(remote: RemoteDevice): Promise<void> {
    const sampler = new Sampler(remote);
    await sampler.response(["get-identity"]);
    const usable: Entity[] = [];
    const isBack = !this.remote || this.hasAnnounced;
    this.hasAnnounced = false;
    for (const stated of ENTITIES[this.table.name] ?? []) {
      for (const entity of (await this.unlessRefused(stated, sampler.expand(stated))) ?? []) {
        if (await this.unlessRefused(entity, sampler.meetsRequirement(entity))) usable.push(entity);
      }
    }
    if (isBack) this.describeConnection();
    for (const entity of usable) if (isBack || !this.described.has(entity.id)) this.describe(entity);
    await this.publishStates(usable, sampler);
    if (remote.patience.signal?.aborted) return;
    this.setPresence(remote, usable);
    if (isBack) for (const [entity, text] of this.texts) this.command(entity, text);
  }

  readInputs(remote: RemoteDevice): Promise<void> {
    return this.publishStates(this.usable.filter(isQuick), new Sampler(remote));
  }

  lose(): void {
    if (this.remote) this.setPresence(undefined, []);
  }

  onCallback({ id, bytes, start }: Packet): void {
    const name = this.table.callbacks.find((callback) => callback.id === id)?.name;
    for (const entity of this.usable) {
      if (entity.platform !== "event" || (entity.channel !== undefined && entity.channel !== bytes[start])) continue;
      const type = Object.keys(entity.events).find((each) => entity.events[each] === name);
      if (type) this.board.emit(this.pathOf(entity), JSON.stringify({ event_type: type }));
    }
  }

  private setPresence(remote: RemoteDevice | undefined, usable: Entity[]): void {
    [this.remote, this.usable] = [remote, usable];
    const { uid } = this.identity;
    this.board.setState(`${uid}/${CONNECTED}`, remote ? "ON" : "OFF");
    this.board.setAvailable(`${uid}/${CONNECTED}`, true);
    for (const entity of [...this.described.values()].filter(isConditional)) {
      this.board.setAvailable(
        this.pathOf(entity),
        usable.some(({ id }) => id === entity.id),
      );
    }
    this.board.setAvailable(uid, remote !== undefined);
  }

  private describeConnection(): void {
    const { uid } = this.identity;
    const device = describeDevice(this.table, this.identity);
    const config = { name: "Connected", device_class: "connectivity", entity_category: "diagnostic", device };
    this.board.describe({
      platform: "binary_sensor",
      uid,
      id: CONNECTED,
      availableWith: `${uid}/${CONNECTED}`,
      config,
    });
  }

  private describe(entity: Entity): void {
    const [{ uid }, { platform, id }] = [this.identity, entity];
    this.described.set(id, entity);
    this.board.describe({
      platform,
      uid,
      id,
      availableWith: isConditional(entity) ? this.pathOf(entity) : uid,
      config: { ...describeEntity(entity, this.table), device: describeDevice(this.table, this.identity) },
      onCommand: platform === "switch" || platform === "text" ? (payload) => this.command(entity, payload) : undefined,
    });
  }

  private async publishStates(entities: readonly Entity[], sampler: Sampler): Promise<void> {
    for (const entity of entities.filter((each) => "read" in each)) {
      const measurement = await this.unlessRefused(entity, sampler.measure(entity));
      this.board.setState(this.pathOf(entity), stateOf(measurement ?? UNKNOWN));
    }
  }

  /** Commands run in order, and never wait for a device to come back. */
  private command(entity: Entity, payload: string): void {
    const warn = (problem: string): void => this.log.warn(`dropped a command for ${this.pathOf(entity)}: ${problem}`);
    const run = async (): Promise<void> => {
      const { remote } = this;
      if (!remote) return warn("the device is not connected");
      if (entity.platform === "switch") {
        await setSwitch(remote, entity, payload);
        await this.publishStates([entity], new Sampler(remote));
      } else if (entity.platform === "text") {
        const shown = await setLine(remote, entity, payload);
        this.texts.set(entity, shown);
        this.board.setState(this.pathOf(entity), shown);
      }
    };
    if (this.waitingCommands >= MAX_WAITING_COMMANDS) return void warn(`${MAX_WAITING_COMMANDS} are waiting already`);
    this.waitingCommands++;
    this.commands = this.commands
      .then(run)
      .catch((error) => warn(messageOf(error)))
      .finally(() => this.waitingCommands--);
  }

  /** Older firmware may lack one getter, which is no reason to give up the others. */
  private unlessRefused<T>(entity: Entity, result: Promise<T>): Promise<T | undefined> {
    return result.catch((error) => {
      if (["timeout", "socket", "notConnected", "interrupted", "wrongDeviceType"].includes(kindOf(error))) throw error;
      this.warnings.warn(`cannot read ${this.pathOf(entity)}: ${messageOf(error)}`);
      return undefined;
    });
  }

  private pathOf({ id }: Entity): string {
    return `${this.identity.uid}/${id}`;
  }
}

/** Home Assistant shows `None` as unknown. */
function stateOf({ value, decimals }: Measurement): string {
  if (typeof value === "boolean") return value ? "ON" : "OFF";
  return typeof value === "number" ? value.toFixed(decimals) : String(value ?? "None");
}

function isQuick({ platform }: Entity): boolean {
  return platform === "binary_sensor" || platform === "switch";
}

function isConditional({ requires, channelsFrom }: Entity): boolean {
  return requires !== undefined || channelsFrom !== undefined;
}
