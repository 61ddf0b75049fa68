import type { RemoteDevice } from "../../connection/remote-device.ts";
import { WarnOnce } from "../../connection/warnings.ts";
import type { Entity, Reading } from "../../devices/entity.ts";
import { ENTITIES } from "../../generated/entities.ts";
import { isOutage, kindOf, messageOf } from "../../protocol/errors.ts";
import type { Identity } from "../../protocol/identity.ts";
import type { Device, Value } from "../../protocol/table.ts";
import { CallbackAnswers } from "../../readings/callback-answers.ts";
import { isInput } from "../../readings/catalog.ts";
import type { DeviceResults, Result } from "../../readings/device-reader.ts";
import { UNKNOWN } from "../../readings/round.ts";
import { Sampler } from "../../readings/sampler.ts";
import type { BridgeContext } from "../context.ts";
import { Controls, isControl } from "./controls.ts";
import { describeDevice, describeEntity } from "./describe.ts";
import type { EnergyCycles } from "./energy-cycles.ts";
import type { Publisher } from "./publisher.ts";
import { States, stateOf, UNKNOWN_STATE } from "./states.ts";

const CONNECTED = { name: "Connected", device_class: "connectivity", entity_category: "diagnostic" };
const MONOFLOP_DONE = "monoflop-done";

/** Where the entities of all devices go. */
export interface Outlet {
  readonly bridge: BridgeContext;
  readonly publisher: Publisher;
  readonly cycles: EnergyCycles;
}

/** The descriptions and states of one device's entities. */
export class DeviceEntities {
  /** What can be read at present, and wants to be followed more closely than a sensor. */
  inputs: readonly Reading[] = [];
  outputs: readonly Entity[] = [];
  private readings: readonly Reading[] = [];
  /** Those that a round of readings does not cover. */
  private readonly others: readonly Entity[];
  private presence: { remote: RemoteDevice; identity: Identity } | undefined;
  private readonly states: States;
  private readonly controls: Controls;
  private readonly answers: CallbackAnswers;
  private readonly warnings: WarnOnce;

  constructor(
    private readonly outlet: Outlet,
    private readonly table: Device,
    private readonly uid: string,
  ) {
    this.others = (ENTITIES[table.name] ?? []).filter((entity) => !("read" in entity));
    this.states = new States(outlet.publisher, uid);
    this.controls = new Controls(this.states, outlet.bridge.log, (entity) => this.refresh([entity]));
    this.answers = new CallbackAnswers(table.name);
    this.warnings = new WarnOnce(outlet.bridge.log.warn);
  }

  /** The device is there, for the first time or again. */
  async arrive(presence: { remote: RemoteDevice; identity: Identity }, round: DeviceResults): Promise<void> {
    const { publisher } = this.outlet;
    const { uid } = this;
    this.presence = presence;
    const config = { ...CONNECTED, device: describeDevice(this.table, presence.identity) };
    publisher.describe({ platform: "binary_sensor", uid, id: "connected", owner: uid, outlastsOwner: true, config });
    for (const entity of [...this.others, ...this.readings]) this.describe(entity);
    this.show(round);
    this.controls.connect(presence.remote);
    publisher.setState(`${uid}/connected`, "ON");
    // openHAB takes the last availability of any entity for the whole device's.
    publisher.setAvailable(`${uid}/connected`, true);
    publisher.setAvailable(uid, true);
    await this.refresh(this.others);
  }

  leave(): void {
    this.presence = undefined;
    this.controls.connect(undefined);
    this.setReadings([]);
    this.outlet.publisher.setState(`${this.uid}/connected`, "OFF");
    this.outlet.publisher.setAvailable(this.uid, false);
  }

  /** Publishes a round of readings. Returns whether other readings are usable than before. */
  show({ results, exchanges, askedAt = 0 }: DeviceResults): boolean {
    const usable = results.filter(({ isUnmet }) => !isUnmet);
    const hasChanged = this.setReadings(usable.map(({ reading }) => reading));
    this.answers.note(exchanges);
    for (const result of usable) this.states.set(result.reading.id, this.stateAfterResets(result), askedAt);
    return hasChanged;
  }

  /** Reads entities now. Throws if the device does not answer. */
  async refresh(entities: readonly Entity[]): Promise<void> {
    if (!this.presence) return;
    const sampler = new Sampler(this.presence.remote);
    const askedAt = performance.now();
    const refreshOne = async (entity: Entity): Promise<void> => {
      const state = await this.readState(sampler, entity).catch((error) => this.unlessOutage(entity, error));
      if (state !== undefined && this.isUsable(entity)) this.states.set(entity.id, state, askedAt);
    };
    await Promise.all(entities.map(refreshOne));
  }

  wantsCallback(name: string): boolean {
    const isEvent = this.others.some((each) => each.platform === "event" && Object.values(each.events).includes(name));
    return isEvent || name === MONOFLOP_DONE || this.answers.carries(name);
  }

  onCallback(name: string, values: readonly (Value | null)[]): void {
    if (!this.presence) return;
    const heardAt = performance.now();
    // The next round of readings finds out whether the device has gone.
    if (name === MONOFLOP_DONE) this.refresh(this.outputs).catch(() => {});
    this.emitEvents(name, values[0]);
    const carried = this.answers.take(name, values as Value[], this.readings);
    const sampler = new Sampler(this.presence.remote, this.answers.known);
    for (const reading of carried) {
      sampler.measure(reading).then(
        (measurement) => {
          const state = this.stateAfterResets({ reading, ...measurement });
          if (reading.platform === "sensor") this.states.setSoon(reading.id, state, heardAt);
          else this.states.set(reading.id, state, heardAt);
        },
        () => {},
      );
    }
  }

  private emitEvents(callback: string, channel: unknown): void {
    for (const entity of this.others) {
      if (entity.platform !== "event" || (entity.channel !== undefined && entity.channel !== channel)) continue;
      const type = Object.keys(entity.events).find((each) => entity.events[each] === callback);
      if (type) this.outlet.publisher.emit(`${this.uid}/${entity.id}`, JSON.stringify({ event_type: type }));
    }
  }

  /** A reading that cannot be used is unknown. It stays available, since openHAB would take its whole device offline. */
  private setReadings(readings: readonly Reading[]): boolean {
    const isIn = (list: readonly Reading[], { id }: Reading): boolean => list.some((each) => each.id === id);
    const gained = readings.filter((reading) => !isIn(this.readings, reading));
    const lost = this.readings.filter((reading) => !isIn(readings, reading));
    this.readings = readings;
    this.inputs = readings.filter((reading) => isInput(this.table.name, reading));
    this.outputs = [...readings, ...this.others].filter(({ platform }) => /^(switch|number|light)$/.test(platform));
    for (const reading of gained) this.describe(reading);
    if (this.presence) for (const { id } of lost) this.states.set(id, UNKNOWN_STATE, performance.now());
    // No description names these topics, but they tell a flow or script why a state is unknown.
    for (const reading of [...gained, ...lost].filter(({ requires, channelsFrom }) => requires ?? channelsFrom)) {
      this.outlet.publisher.setAvailable(`${this.uid}/${reading.id}`, gained.includes(reading));
    }
    return gained.length + lost.length > 0;
  }

  private isUsable(entity: Entity): boolean {
    return this.others.includes(entity) || this.readings.some(({ id }) => id === entity.id);
  }

  private describe(entity: Entity): void {
    if (!this.presence) return;
    const { uid, table, controls } = this;
    const { platform, id } = entity;
    const config = {
      ...describeEntity(entity, table),
      ...(platform === "light" ? controls.lightOf(entity).config : {}),
      last_reset_value_template: this.outlet.cycles.startOf(`${uid}/${id}`),
      device: describeDevice(table, this.presence.identity),
    };
    const onCommand = isControl(entity) ? (payload: string) => controls.command(entity, payload) : undefined;
    this.outlet.publisher.describe({ platform, uid, id, owner: uid, config, onCommand });
  }

  private async readState(sampler: Sampler, entity: Entity): Promise<string | undefined> {
    if ("read" in entity) return stateOf(await sampler.measure(entity));
    if (entity.platform === "number") return stateOf(await sampler.measure(entity.state));
    if (entity.platform !== "light") return undefined;
    return this.controls.lightOf(entity).stateAt(await sampler.response([entity.getter]));
  }

  /** Home Assistant must hear of an energy counter's reset before it hears the new count. */
  private stateAfterResets(result: Result): string {
    const { reading, value } = result;
    const isSignedEnergy = reading.platform === "sensor" && reading.deviceClass === "energy";
    if (!isSignedEnergy || typeof value !== "number") return stateOf(result);
    const { cycles, publisher } = this.outlet;
    const path = `${this.uid}/${reading.id}`;
    if (cycles.note(path, value)) {
      publisher.setState(path, UNKNOWN_STATE);
      this.describe(reading);
    }
    return stateOf(cycles.isSettled(path) ? result : UNKNOWN);
  }

  /** Older firmware may lack one getter, which is no reason to give up the others. */
  private unlessOutage({ id }: Entity, error: unknown): string {
    if (isOutage(error) || kindOf(error) === "interrupted") throw error;
    this.warnings.warn(`cannot read ${this.uid}.${id}: ${messageOf(error)}`);
    return UNKNOWN_STATE;
  }
}
