import { quote } from "../protocol/errors.ts";

export const MAX_TOPIC_BYTES = 65535;

/** What a topic below `request/` or `register/` asks for. */
export interface Route {
  readonly isRequest: boolean;
  readonly device: string;
  /** Absent for `ip_connection` and `bindings`. */
  readonly uid?: string;
  /** Of the function or callback. */
  readonly name: string;
  /** Where results, events and errors go. It is made of the asker's own topic and nothing else. */
  readonly replyTopic: string;
}

/** Undefined for a topic that is not ours, or has too few levels. */
export function routeOf(topic: string, prefix: string): Route | undefined {
  if (!topic.startsWith(prefix)) return undefined;
  const [action = "", device = "", third, fourth] = topic.slice(prefix.length).split("/", 4);
  const isRequest = action === "request";
  const hasUid = device !== "ip_connection" && device !== "bindings";
  const name = hasUid ? fourth : third;
  if (name === undefined || !(isRequest || action === "register")) return undefined;
  const replyTopic = prefix + (isRequest ? "response" : "callback") + topic.slice(prefix.length + action.length);
  return { isRequest, device, uid: hasUid ? third : undefined, name, replyTopic };
}

/** Throws unless a broker would let us publish on the topic. */
export function checkTopic(topic: string): void {
  if (topic === "") throw new Error("a topic cannot be empty");
  if (topic[0] === "$") throw new Error(`${quote(topic)} starts with $, which brokers keep for themselves`);
  const stranger = /[#+\p{Cc}\p{Noncharacter_Code_Point}]/u.exec(topic);
  if (stranger) throw new Error(`${quote(topic)} has ${quote(stranger[0])}, which no topic may have`);
  if (Buffer.byteLength(topic) > MAX_TOPIC_BYTES) throw new Error(`${quote(topic)} is too long for a topic`);
}

/** Tells the topics that a subscription's filter stands for. */
export function matcherOf(filter: string): RegExp {
  const pattern = filter
    .replace(/[\\^$.*?()[\]{}|]/g, "\\$&")
    .replaceAll("+", "[^/]*")
    .replace(/(^|\/)#$/, (_, slash) => (slash ? "(?:/.*)?" : ".*"));
  return new RegExp(`^${pattern}$`, "s");
}
