import { CallbackSource, type Feed } from "../connection/callback-source.ts";
import type { Connection } from "../connection/connection.ts";
import type { Attachment } from "../connection/link.ts";
import type { Operation } from "../protocol/operation.ts";
import type { Target } from "./names.ts";
import { checkRoom, type Parts } from "./parts.ts";
import { resultWriter } from "./results.ts";

const AS_CALLBACK = { isCallback: true };

/** One callback of one device, and the topics that are registered for it. */
interface Registration extends Feed {
  readonly topics: Set<string>;
}

/** The registrations for devices' callbacks. They outlast connections. */
export class Callbacks {
  private readonly registrations = new Map<number, Map<Operation, Registration>>();
  /** By UID, on the present connection. */
  private readonly sources = new Map<number, CallbackSource>();
  private topicCount = 0;

  constructor(private readonly parts: Parts) {
    parts.link.attach((connection) => this.attach(connection));
  }

  add(target: Target, topic: string): void {
    const { uid, operation } = target;
    if (this.registrations.get(uid)?.get(operation)?.topics.has(topic)) return;
    checkRoom(this.topicCount, "registrations");
    this.topicCount++;
    const registration = this.registrations.get(uid)?.get(operation) ?? this.register(target);
    registration.topics.add(topic);
  }

  remove({ uid, operation }: Target, topic: string): void {
    const ofDevice = this.registrations.get(uid);
    const registration = ofDevice?.get(operation);
    if (!ofDevice || !registration?.topics.delete(topic)) return;
    this.topicCount--;
    if (registration.topics.size > 0) return;
    ofDevice.delete(operation);
    this.sources.get(uid)?.remove(registration);
    if (ofDevice.size > 0) return;
    this.registrations.delete(uid);
    this.sources.delete(uid);
  }

  clear(): void {
    this.registrations.clear();
    this.topicCount = 0;
    this.closeSources();
  }

  private register({ table, uid, operation }: Target): Registration {
    const { settings, outbox, link } = this.parts;
    const write = resultWriter(operation.outputs, settings);
    const topics = new Set<string>();
    const record: Feed["record"] = (values) => {
      const payload = write(values);
      for (const topic of topics) outbox.publish(topic, payload, AS_CALLBACK);
    };
    const registration = { table, operation, record, topics };
    const ofDevice = this.registrations.get(uid) ?? new Map<Operation, Registration>();
    this.registrations.set(uid, ofDevice.set(operation, registration));
    if (link.current) this.open(link.current, uid, registration);
    return registration;
  }

  private attach(connection: Connection): Attachment {
    for (const [uid, ofDevice] of this.registrations) {
      for (const registration of ofDevice.values()) this.open(connection, uid, registration);
    }
    return {
      onCallback: (packet) => this.sources.get(packet.uid)?.onCallback(packet),
      onDetach: () => this.closeSources(),
    };
  }

  private open(connection: Connection, uid: number, feed: Feed): void {
    const { settings, log } = this.parts;
    const source = this.sources.get(uid) ?? new CallbackSource({ connection, uid, waitOptions: settings }, log);
    this.sources.set(uid, source);
    source.add(feed);
  }

  private closeSources(): void {
    for (const source of this.sources.values()) source.onDetach();
    this.sources.clear();
  }
}
