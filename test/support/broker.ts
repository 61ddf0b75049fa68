// An MQTT broker inside the test's process, and clients of it.
import { EventEmitter, once } from "node:events";
import { createServer } from "node:net";
import { createServer as createTlsServer } from "node:tls";
import { Aedes } from "aedes";
import { connectAsync } from "mqtt";
import { onTestFinished } from "vitest";
import { bindServer } from "../../cli/connection/bind.ts";

/** A broker on a loopback port. `login` is `[user, password]`, `tls` is `{ key, cert }`. It stops when the test ends. */
export async function startBroker({ port = 0, login, tls, cleanUp = onTestFinished } = {}) {
  const aedes = await Aedes.createBroker();
  if (login) {
    aedes.authenticate = (_client, user, password, done) => done(null, user === login[0] && `${password}` === login[1]);
  }
  const sockets = new Set();
  const server = tls
    ? createTlsServer({ ...tls, noDelay: true }, aedes.handle)
    : createServer({ noDelay: true }, aedes.handle);
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  const bound = await bindServer(server, "127.0.0.1", port);
  const close = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
    return new Promise((resolve) => aedes.close(resolve));
  };
  cleanUp(close);
  /** What points `tinkerforge mqtt` at this broker. */
  const args = ["--broker-host", "127.0.0.1", "--broker-port", String(bound.port)];
  return { port: bound.port, args, aedes, sockets, close };
}

/** A client that keeps all it hears as `{ topic, text, retain }`. Other options go to the `mqtt` package. */
export async function connectClient({ port }, { filter = "#", cleanUp = onTestFinished, ...options } = {}) {
  const client = await connectAsync({ host: "127.0.0.1", port, reconnectPeriod: 0, ...options });
  cleanUp(() => client.endAsync(true));
  client.stream.setNoDelay(true);
  const messages = [];
  const taken = new Set();
  const arrivals = new EventEmitter().setMaxListeners(0);
  client.on("error", () => {});
  client.on("message", (topic, payload, { retain }) => {
    messages.push({ topic, text: payload.toString(), retain });
    arrivals.emit("message");
  });
  await client.subscribeAsync(filter);

  /** The text of the oldest message on `topic` that no earlier call has returned. */
  async function next(topic) {
    for (;;) {
      const found = messages.find((message) => message.topic === topic && !taken.has(message));
      if (found && taken.add(found)) return found.text;
      await once(arrivals, "message");
    }
  }
  function publish(topic, payload = "", flags = {}) {
    client.publish(
      topic,
      typeof payload === "string" || Buffer.isBuffer(payload) ? payload : JSON.stringify(payload),
      flags,
    );
  }
  /** Publishes a request and resolves to the parsed response. */
  async function ask(topic, payload) {
    publish(topic, payload);
    return JSON.parse(await next(topic.replace("request/", "response/")));
  }
  return { client, messages, next, publish, ask };
}
