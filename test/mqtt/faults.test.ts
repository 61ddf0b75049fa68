import { setImmediate as nextTurn } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { connectClient, startBroker } from "../support/broker.ts";
import { start } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const DEVICES = ["temperature-v2-bricklet:Tmp"];
const topic = (action, name) => `tinkerforge/${action}/temperature_v2_bricklet/Tmp/${name}`;
const GETTER = topic("request", "get_temperature");
const READING = { temperature: 2300 };
const SECRET = "staple-correct";

async function startSite(filter = "#") {
  const broker = await startBroker();
  const daemon = await startSimulator(DEVICES, { secret: SECRET });
  const bridge = start(["mqtt", ...broker.args], { daemon, env: { TINKERFORGE_SECRET: SECRET } });
  onTestFinished(bridge.interrupt);
  await bridge.stderr.until(/connected to Brick Daemon/);
  return { broker, daemon, bridge, client: await connectClient(broker, { filter }) };
}

/** Sends callbacks that count up, one each millisecond, until the test ends. */
function keepCounting(daemon, from = 0) {
  let count = from;
  const timer = setInterval(() => daemon.device("Tmp").sendCallback("temperature", [count++]), 1);
  onTestFinished(() => clearInterval(timer));
}

function askMany(client, name) {
  return Array.from({ length: 200 }, (_, index) => client.ask(`${GETTER}/${name}${index}`));
}

test("after a restart of the broker under load, registrations still work and the gap is logged", async () => {
  const { broker, daemon, bridge, client } = await startSite();
  client.publish(topic("register", "temperature"), true);
  keepCounting(daemon);
  await client.next(topic("callback", "temperature"));
  await askMany(client, "before")[20];
  await broker.close();
  await bridge.stderr.until(/error: lost the connection to the broker at .*Trying again in 1 s/);
  await bridge.stderr.until(/warning: dropped \d+ messages?: the broker is not connected/);

  const later = await connectClient(await startBroker({ port: broker.port }));
  await bridge.stderr.until(/(connected to the broker.*){2}/s);
  await later.next(topic("callback", "temperature"));
  expect(await Promise.all(askMany(later, "after"))).toEqual(Array(200).fill(READING));
  const counts = later.messages
    .filter((message) => message.topic === topic("callback", "temperature"))
    .map(({ text }) => JSON.parse(text).temperature);
  expect(counts).toEqual(counts.map((_, index) => counts[0] + index));
  expect(later.messages.filter((message) => message.topic.endsWith("bindings/restart"))).toEqual([]);
});

test("across a restart of the daemon under load, every request is answered and the bridge authenticates again", async () => {
  const { daemon, bridge, client } = await startSite();
  client.publish(topic("register", "temperature"), true);
  keepCounting(daemon);
  await client.next(topic("callback", "temperature"));
  const asked = askMany(client, "during");
  await asked[20];
  await daemon.close();
  const answers = await Promise.all(asked);
  const firstFailure = answers.findIndex((answer) => answer._ERROR);
  expect(answers.slice(0, firstFailure)).toEqual(Array(firstFailure).fill(READING));
  for (const answer of answers.slice(firstFailure)) {
    expect(answer).toEqual({ temperature: null, _ERROR: expect.stringMatching(/connect/) });
  }
  await bridge.stderr.until(new RegExp(`error: .*127.0.0.1:${daemon.port}.*Trying again`));

  const restarted = await startSimulator(DEVICES, { secret: SECRET, port: daemon.port });
  await bridge.stderr.until(/(tinkerforge: connected to Brick Daemon.*){2}/s);
  expect(await Promise.all(askMany(client, "after"))).toEqual(Array(200).fill(READING));
  restarted.device("Tmp").sendCallback("temperature", [-1]);
  await expect
    .poll(() => client.messages.at(-1))
    .toMatchObject({ topic: topic("callback", "temperature"), text: '{"temperature": -1}' });
});

test.each([
  [
    "an oversized payload",
    `"${"x".repeat(2 ** 20)}"`,
    "the payload of 1048578 bytes is larger than the limit of 1 MiB",
  ],
  ["deeply nested lists", "[".repeat(200_000), "the payload is nested deeper than the limit of 100 levels"],
  ["deeply nested objects", '{"a":'.repeat(200_000), "the payload is nested deeper than the limit of 100 levels"],
])("the bridge refuses %s, logs it and carries on", async (_, payload, problem) => {
  const { bridge, client } = await startSite("tinkerforge/response/#");
  expect(await client.ask(GETTER, payload)).toEqual({ _ERROR: problem });
  expect(bridge.stderr.text).toContain(`error: ${topic("response", "get_temperature")}: ${problem}\n`);
  expect(await client.ask(GETTER)).toEqual(READING);
});

test("a broker that stops reading costs callbacks, each of which is counted in the log", async () => {
  const { broker, daemon, bridge, client } = await startSite("tinkerforge/response/#");
  // A long topic fills the kernel's buffers with few messages.
  const name = `temperature/${"x".repeat(50_000)}`;
  client.publish(topic("register", name), true);
  await client.ask(GETTER);
  let sent = 0;
  let delivered = 0;
  broker.aedes.on("publish", (packet) => {
    if (packet.topic === topic("callback", name)) delivered++;
  });
  // With an answer due, the bridge does not wait long for the broker.
  client.publish(GETTER.replace("Tmp", "Gone"));
  const [bridgeSocket] = broker.sockets;
  bridgeSocket.read = () => null;
  for (; !/dropped/.test(bridge.stderr.text); await nextTurn()) {
    if (sent < 2000) daemon.device("Tmp").sendCallback("temperature", [sent++]);
  }
  delete bridgeSocket.read;
  bridgeSocket.emit("readable");
  expect(await client.ask(GETTER)).toEqual(READING);
  const { stderr } = await bridge.interrupt();
  const drops = [...stderr.matchAll(/warning: dropped (\d+) messages?: the broker does not take them fast enough/g)];
  expect(drops.length).toBeLessThan(5);
  expect(drops.reduce((sum, [, count]) => sum + Number(count), delivered)).toBe(sent);
});
