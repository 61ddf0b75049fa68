// In-memory stand-ins for the sockets that are not under test, so that a fake clock decides everything.
import { EventEmitter } from "node:events";
import { Writable } from "node:stream";

/** What the present run has. The stand-ins are module mocks, so they find it here. */
export const world = { proxy: undefined, broker: undefined, desk: undefined };

export const socketModule = { openSocket: (_endpoint, onData) => world.proxy.dial(onData) };

export const timersModule = {
  setTimeout: (delayMs) => new Promise((resolve) => setTimeout(resolve, delayMs)),
  setImmediate: async () => {},
};

/** The named sockets of the DMX lock. */
export const names = new Map();
export const lockModule = {
  async serveName(name, onMessage) {
    if (names.has(name)) return undefined;
    const callers = new Set();
    names.set(name, { onMessage, callers });
    return () => {
      names.delete(name);
      for (const caller of callers) caller.end();
    };
  },
  callName: (name, message, limitMs) =>
    new Promise((resolve) => {
      const holder = names.get(name);
      if (!holder) return resolve("");
      const timer = setTimeout(resolve, limitMs);
      const caller = {
        end(answer = "") {
          clearTimeout(timer);
          holder.callers.delete(caller);
          resolve(answer);
        },
      };
      holder.callers.add(caller);
      holder.onMessage(message, caller);
    }),
};

export const udpModule = {
  async bindShared() {
    world.desk = Object.assign(new EventEmitter(), { address: () => ({ address: "127.0.0.1", port: 1 }), close() {} });
    return { socket: world.desk, isShared: false };
  },
};

/** A broker that is always there, and keeps the latest message of each topic. */
class Broker {
  latest = new Map();
  subscriptions = [];
  hooks = [];

  constructor(_settings, _willTopic, outbox) {
    this.outbox = outbox;
    world.broker = this;
  }

  subscribe(filter, handler) {
    this.subscriptions.push({ prefix: filter.replace("#", ""), handler });
  }

  onConnect(hook) {
    this.hooks.push(hook);
  }

  send(topic, payload = "") {
    const { handler } = this.subscriptions.find(({ prefix }) => topic.startsWith(prefix));
    handler(topic, Buffer.from(payload && JSON.stringify(payload)), false);
  }

  async run(signal) {
    this.outbox.socket = new Writable({ write: (bytes, _, done) => done(void this.receive(bytes)) });
    for (const hook of this.hooks) hook();
    await new Promise((resolve) => signal.addEventListener("abort", resolve));
  }

  receive(bytes) {
    for (let at = 0; at < bytes.length; ) {
      const isLong = bytes[at + 1] > 127;
      const start = at + (isLong ? 3 : 2);
      const topicEnd = start + 2 + bytes.readUInt16BE(start);
      at = start + (bytes[at + 1] & 127) + (isLong ? 128 * bytes[at + 2] : 0);
      this.latest.set(bytes.toString("utf8", start + 2, topicEnd), JSON.parse(bytes.toString("utf8", topicEnd, at)));
    }
  }
}
export const brokerModule = { Broker };
