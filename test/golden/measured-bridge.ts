// The surroundings of one measured MQTT case: a broker, a scripted daemon, and the bridge between them.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { vi } from "vitest";
import { connectClient, startBroker } from "../support/broker.ts";
import { EXECUTABLE, scratchFolder, start, startProgram } from "../support/cli.ts";
import { frame, identityHex, XYZ } from "../support/raw-daemon.ts";
import { startMeasuredDaemon } from "./measured-daemon.ts";

/** A device of the test's own. Once it has answered, the bridge has dealt with all that came before. */
const MARKER = { uid: 57, topic: "master_brick/Z/get_identity", identity: identityHex(13) };

/** Lets a test take a server away from its port, and bring it back. */
function switchable(server, sockets) {
  const { port } = server.address();
  return {
    port,
    isUp: () => server.listening,
    up: () => once(server.listen(port, "127.0.0.1"), "listening"),
    down() {
      server.close();
      for (const socket of sockets.splice(0)) socket.destroy();
    },
  };
}

/** The bridge gets a way to the broker of its own, so that the test's client outlasts an outage. */
async function startBrokerDoor({ aedes }, cleanUp) {
  const sockets = [];
  const server = createServer({ noDelay: true }, aedes.handle).on("connection", (socket) => sockets.push(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const door = switchable(server, sockets);
  cleanUp(door.down);
  return door;
}

/** Only a process of its own can die without a last word. */
function startKillable(words) {
  const { child, stdout, done } = startProgram([EXECUTABLE, ...words]);
  const killed = done.then(() => ({ exit: child.signalCode }));
  const interrupt = () => {
    child.kill("SIGKILL");
    return killed;
  };
  return { stdout, done: killed, interrupt };
}

export async function startMeasuredBridge(measured, cleanUp) {
  const { args = [], files = {}, prefix = "tinkerforge/", daemon: script = {}, broker: setUp = {} } = measured;
  const answerMarker = ({ uid, answer }) => {
    if (uid === MARKER.uid) answer(MARKER.identity);
    return uid === MARKER.uid;
  };
  const daemon = await startMeasuredDaemon(script, cleanUp, answerMarker);
  const broker = await startBroker({ login: setUp.login, cleanUp });
  const doors = { daemon: switchable(daemon.server, daemon.sockets), broker: await startBrokerDoor(broker, cleanUp) };
  if (script.down) doors.daemon.down();
  if (setUp.down) doors.broker.down();
  const [username, password] = setUp.login ?? [];
  const client = await connectClient(broker, { username, password, cleanUp });
  for (const [topic, payload] of setUp.retained ?? [])
    await client.client.publishAsync(topic, payload, { retain: true, qos: 1 });
  const folder = scratchFolder(cleanUp);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);

  const addresses = `--ipcon-host 127.0.0.1 --ipcon-port ${daemon.port} --broker-host 127.0.0.1 --broker-port ${doors.broker.port}`;
  const words = ["mqtt", ...addresses.split(" "), ...args.map((arg) => arg.replaceAll("$DIR", folder))];
  const bridge = measured.steps?.some(({ signal }) => signal === "SIGKILL") ? startKillable(words) : start(words);
  cleanUp(() => bridge.interrupt().then(() => {}));
  const seen = { messages: [], exit: undefined };
  void bridge.done.then(({ exit }) => Object.assign(seen, { exit }));

  let markerAnswer = "";
  let onMarker = () => {};
  broker.aedes.on("publish", ({ topic, payload, qos, retain }, sender) => {
    if (!sender || sender.id === client.client.options.clientId) return;
    if (topic.endsWith(MARKER.topic)) {
      markerAnswer = String(payload);
      onMarker();
    } else seen.messages.push([topic, String(payload), ...(qos || retain ? [{ qos, retain }] : [])]);
  });

  async function catchUp() {
    const isAnswered = () => markerAnswer !== "" && !(doors.daemon.isUp() && markerAnswer.includes("_ERROR"));
    markerAnswer = "";
    while (doors.broker.isUp() && seen.exit === undefined && !isAnswered()) {
      if (markerAnswer !== "") await sleep(20);
      client.publish(`${prefix}request/${MARKER.topic}`);
      await new Promise((resolve) => {
        onMarker = resolve;
        setTimeout(resolve, 250);
      });
    }
  }

  /** Does what a step says, and resolves to all that came of it. */
  async function play({ pauseMs = 0, replies, publish = [], callbacks = [], signal, expect, ...step }) {
    if (pauseMs > 0) await sleep(pauseMs);
    if (replies || publish.length > 0) daemon.setReplies(replies ?? {});
    for (const [name, door] of Object.entries(doors)) if (step[name]) await door[step[name]]();
    for (const [topic, payload, flags] of publish) {
      client.publish(topic, payload.hex ? Buffer.from(payload.hex, "hex") : payload, flags);
    }
    const packets = Buffer.concat(callbacks.map(([id, hex, uid]) => frame(uid ?? XYZ, id, hex)));
    if (packets.length > 0) daemon.sockets.at(-1).write(packets);
    if (signal) void bridge.interrupt();
    if (expect.exit !== undefined) await bridge.done;
    else await catchUp();
    const { messages = [], requests = [] } = expect;
    const hasAll = () => seen.messages.length >= messages.length && daemon.requests.length >= requests.length;
    if (!hasAll()) {
      // What is missing after that shows in the comparison.
      await vi.waitUntil(hasAll, { timeout: 8000, interval: 5 }).catch(() => {});
      await catchUp();
    }
    const prints = bridge.stdout.text !== "";
    return { messages: seen.messages.splice(0), requests: daemon.requests.splice(0), exit: seen.exit, prints };
  }
  return { play, isRunning: () => seen.exit === undefined, prefix };
}
