import { VERSION } from "../../generated/index.ts";
import type { BridgeContext } from "../context.ts";

/** A program subscribes to an entity's topics only once it has read its description, so it misses the first states. */
const FOLLOW_UPS_MS = [1000, 5000];
/** Some brokers let a message overtake a retained one that they are still storing, and Aedes then drops the latter. */
const STORING_MS = 20;
const REPEAT_MS = 30_000;
const MAX_COMMAND_BYTES = 4096;

/** An entity as Home Assistant is told of it. `uid` and `id` are made here, never taken from a device's text. */
export interface Description {
  readonly platform: string;
  readonly uid: string;
  readonly id: string;
  /** The path whose `availability` topic it follows: its device's or its own. */
  readonly availableWith: string;
  readonly config: object;
  onCommand?(payload: string): void;
}

export function deviceIdOf(uid: string): string {
  return `tinkerforge_${uid}`;
}

/**
 * All that discovery has published, so that it can be said again. Only descriptions are retained: the bridge's will is
 * not, so a retained `online` would outlive a crash.
 */
export class Board {
  private readonly descriptions = new Map<string, string>();
  private readonly states = new Map<string, string>();
  private readonly availabilities = new Map<string, string>();
  private readonly handlers = new Map<string, Description["onCommand"]>();
  private readonly root: string;
  private readonly willTopic: string;
  private readonly period = setInterval(() => this.repeat(), REPEAT_MS).unref();
  private readonly followUps = FOLLOW_UPS_MS.map((delayMs) => setTimeout(() => this.repeat(), delayMs).unref());
  /** What waits for the descriptions before it to be stored. */
  private held: [topic: string, payload: string][] | undefined;
  private readonly storing = setTimeout(() => this.release(), STORING_MS).unref();
  private isLive = false;

  constructor(
    private readonly bridge: BridgeContext,
    private readonly discoveryPrefix: string,
  ) {
    this.root = `${bridge.prefix}discovery/`;
    this.willTopic = `${bridge.prefix}callback/bindings/last_will`;
    bridge.onBrokerConnect(() => {
      this.isLive = true;
      this.announce();
    });
    bridge.subscribe(`${discoveryPrefix}status`, (_topic, payload, isRetained) => {
      if (!isRetained && String(payload) === "online") this.announce();
    });
    // The broker may notice the loss of an earlier connection long after the next one stands.
    bridge.subscribe(this.willTopic, () => this.repeat());
    bridge.subscribe(`${this.root}+/+/set`, (topic, payload, isRetained) => {
      const handler = this.handlers.get(topic);
      if (isRetained) bridge.log.warn(`ignored the retained command on ${topic}, which would run at every connect`);
      else if (payload.length > MAX_COMMAND_BYTES)
        bridge.log.warn(`dropped a command over ${MAX_COMMAND_BYTES} bytes on ${topic}`);
      else if (handler) handler(String(payload));
      else bridge.log.warn(`no entity takes commands on ${topic}`);
    });
  }

  describe({ platform, uid, id, availableWith, config, onCommand }: Description): void {
    const [topic, path] = [
      `${this.discoveryPrefix}${platform}/${deviceIdOf(uid)}/${id}/config`,
      `${this.root}${uid}/${id}`,
    ];
    const payload = JSON.stringify({
      ...config,
      unique_id: `${deviceIdOf(uid)}_${id}`,
      state_topic: `${path}/state`,
      command_topic: onCommand && `${path}/set`,
      // Whichever spoke last counts, so the will takes everything offline until the bridge is back.
      availability_mode: "latest",
      availability: [
        { topic: `${this.root}${availableWith}/availability` },
        { topic: this.willTopic, payload_not_available: "null" },
      ],
      origin: { name: "tinkerforge-cli", sw_version: VERSION },
    });
    if (onCommand) this.handlers.set(`${path}/set`, onCommand);
    if (this.update(this.descriptions, topic, payload, true)) this.followUp();
  }

  /** `path` is `<uid>/<id>`. Only a change is published. */
  setState(path: string, state: string): void {
    this.update(this.states, `${this.root}${path}/state`, state);
  }

  /** For an event, which is never repeated. */
  emit(path: string, state: string): void {
    this.publish(`${this.root}${path}/state`, state);
  }

  setAvailable(path: string, isAvailable: boolean): void {
    const isNews = this.update(
      this.availabilities,
      `${this.root}${path}/availability`,
      isAvailable ? "online" : "offline",
    );
    if (isNews && isAvailable) this.followUp();
  }

  /** Takes everything offline, and says no more. */
  close(): void {
    for (const topic of this.availabilities.keys()) this.update(this.availabilities, topic, "offline");
    for (const timer of [this.period, ...this.followUps]) clearTimeout(timer);
    this.release();
    this.isLive = false;
  }

  private announce(): void {
    for (const [topic, payload] of this.descriptions) this.publish(topic, payload, true);
    this.repeat();
    this.followUp();
  }

  private repeat(): void {
    for (const [topic, payload] of [...this.states, ...this.availabilities]) this.publish(topic, payload);
  }

  private followUp(): void {
    for (const timer of this.followUps) timer.refresh();
  }

  private update(known: Map<string, string>, topic: string, payload: string, retain = false): boolean {
    if (known.get(topic) === payload) return false;
    known.set(topic, payload);
    this.publish(topic, payload, retain);
    return true;
  }

  private publish(topic: string, payload: string, retain = false): void {
    if (!this.isLive) return;
    if (retain) {
      this.held ??= [];
      this.storing.refresh();
    }
    if (this.held && !retain) this.held.push([topic, payload]);
    else this.bridge.publish(topic, payload, { retain });
  }

  private release(): void {
    for (const [topic, payload] of this.held ?? []) this.bridge.publish(topic, payload);
    this.held = undefined;
  }
}
