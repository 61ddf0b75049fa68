import { DropCounter } from "../connection/warnings.ts";
import { decodeUid } from "../protocol/uid.ts";
import { Callbacks } from "./callbacks.ts";
import { Calls, resultKeys } from "./calls.ts";
import { ConnectionEvents } from "./ip-connection.ts";
import { type Json, JsonObject, type Payload } from "./json.ts";
import { explain } from "./log.ts";
import { loadDeviceType, lookUp, type Target } from "./names.ts";
import type { Parts } from "./parts.ts";
import { Restorer } from "./restorer.ts";
import { errorJson } from "./results.ts";
import type { Route } from "./topics.ts";

const MAX_LOGGED_TOPIC = 200;

/** Does what requests and registrations ask for, and publishes their results and errors. */
export class Dispatcher {
  private readonly callbacks: Callbacks;
  private readonly events: ConnectionEvents;
  private readonly restorer: Restorer | undefined;
  private readonly overflow: DropCounter;
  /** The functions of `ip_connection` and of `bindings`. */
  private readonly ownFunctions: Record<string, Map<string, (replyTopic: string) => void>>;
  private calls: Calls;

  constructor(private readonly parts: Parts) {
    const { link, outbox, settings, log } = parts;
    this.events = new ConnectionEvents(parts);
    this.callbacks = new Callbacks(parts);
    this.restorer = settings.restoresCallbacks ? new Restorer(parts) : undefined;
    this.calls = new Calls(parts, this.restorer);
    this.overflow = new DropCounter(log.warn, "message", "too many requests are waiting for a device");
    this.ownFunctions = {
      ip_connection: new Map([
        ["enumerate", () => link.require().enumerate()],
        [
          "get_connection_state",
          (topic: string) => outbox.publish(topic, `{"connection_state": "${this.events.state}"}`),
        ],
      ]),
      bindings: new Map([["reset_callbacks", () => this.reset()]]),
    };
  }

  handle(route: Route, payload: Payload): void {
    const { queues, outbox } = this.parts;
    const fail = (error: unknown): void => this.fail(route, error);
    try {
      if (route.uid === undefined) this.handleOwn(route, payload);
      else {
        const uid = decodeUid(route.uid);
        const { calls } = this;
        const size = payload.size + route.replyTopic.length;
        if (queues.hasRoom(uid)) queues.add(uid, size, () => this.handleDevice(route, uid, payload, calls)).catch(fail);
        else {
          this.overflow.add();
          outbox.publish(route.replyTopic, errorJson("dropped: too many requests are waiting for this device"));
        }
      }
    } catch (error) {
      fail(error);
    }
  }

  private handleOwn({ isRequest, device, name, replyTopic }: Route, payload: Payload): void {
    if (isRequest) lookUp("function", name, this.ownFunctions[device] ?? new Map())(replyTopic);
    else if (device === "bindings") throw new Error("the callbacks of bindings are published without a registration");
    else {
      const wish = wishOf(payload.read());
      if (typeof wish !== "boolean") throw new Error('"register" must be true or false');
      this.events.register(name, replyTopic, wish);
    }
  }

  /** `calls` is the one from the message's arrival, so that a reset also undoes what still waited at its time. */
  private async handleDevice(route: Route, uid: number, payload: Payload, calls: Calls): Promise<void> {
    const { table, functions, callbacks } = await loadDeviceType(route.device);
    const operation = route.isRequest
      ? lookUp("function", route.name, functions)
      : lookUp("callback", route.name, callbacks);
    const target = { table, uid, operation };
    if (route.isRequest) return this.call(route, target, payload, calls);
    if (!isTruthy(wishOf(payload.read()))) this.callbacks.remove(target, route.replyTopic);
    else if (calls === this.calls) this.callbacks.add(target, route.replyTopic);
  }

  /** Not `async`, which would keep the parsed JSON while the device is awaited. That can take 30 times the room of its text. */
  private call(route: Route, target: Target, payload: Payload, calls: Calls): Promise<void> | undefined {
    const json = payload.read();
    const fail = (error: unknown): void => this.fail(route, error, resultKeys(target.operation));
    const publish = (response: string | undefined): void => {
      if (response !== undefined) this.parts.outbox.publish(route.replyTopic, response);
    };
    try {
      return calls.perform(target, calls.readRequest(target, json), payload.isStanding === true).then(publish, fail);
    } catch (error) {
      fail(error);
      return undefined;
    }
  }

  private reset(): void {
    for (const memory of [this.callbacks, this.events, this.restorer]) memory?.clear();
    this.calls = new Calls(this.parts, this.restorer);
  }

  private fail({ replyTopic }: Route, error: unknown, keys?: readonly string[]): void {
    const message = explain(error);
    this.parts.log.error(`${replyTopic.slice(0, MAX_LOGGED_TOPIC)}: ${message}`);
    this.parts.outbox.publish(replyTopic, errorJson(message, keys));
  }
}

function wishOf(json: Json | undefined): Json {
  const wish = json instanceof JsonObject ? json.get("register") : typeof json === "boolean" ? json : undefined;
  if (wish === undefined) throw new Error('a registration is true, false, {"register": true} or {"register": false}');
  return wish;
}

/** As Python has it, where empty lists and objects are false too. */
function isTruthy(json: Json): boolean {
  const items = json instanceof JsonObject ? json.entries : json;
  return Array.isArray(items) ? items.length > 0 : Boolean(items);
}
