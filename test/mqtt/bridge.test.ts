import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { connectClient, startBroker } from "../support/broker.ts";
import { EXECUTABLE, scratchFolder, start, startBuilt, startProgram, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const DEVICES = [
  "temperature-v2-bricklet:Tmp",
  "industrial-counter-bricklet:Cnt",
  "dmx-bricklet:Dmx",
  "io4-v2-bricklet:Pin",
];
const SENSOR = "temperature_v2_bricklet/Tmp";
const EVERY_10_MS = { period: 10, value_has_to_change: false, option: "off", min: 0, max: 0 };

function saved(text) {
  const path = join(scratchFolder(), "file");
  writeFileSync(path, text);
  return path;
}

async function startBridge(args = [], { secret, env } = {}) {
  const [daemon, broker] = await Promise.all([startSimulator(DEVICES, { secret }), startBroker()]);
  const client = await connectClient(broker);
  const bridge = start(["mqtt", ...broker.args, "--global-topic-prefix=", ...args], { daemon, env });
  onTestFinished(bridge.interrupt);
  await client.next("callback/bindings/restart");
  return { daemon, broker, bridge, ...client };
}

test("a setter takes a symbol, and the getter answers with it under the same suffix", async () => {
  const { ask, publish, messages } = await startBridge();
  publish(`request/${SENSOR}/set_heater_configuration`, { heater_config: "enabled" });
  expect(await ask(`request/${SENSOR}/get_heater_configuration/ä//b`)).toEqual({ heater_config: "enabled" });
  expect(messages.filter(({ topic }) => topic.startsWith("response/"))).toHaveLength(1);
});

test("an error names its cause, and has null for each result once the request is understood", async () => {
  const { ask } = await startBridge();
  expect(await ask(`request/${SENSOR}/get_temperatur`)).toEqual({ _ERROR: expect.stringContaining("get_temperature") });
  expect(await ask(`request/${SENSOR}/get_temperature`, "{hush")).toEqual({
    _ERROR: "the payload is not JSON: expected a string in double quotes at line 1, column 2",
  });
  expect(await ask("request/industrial_counter_bricklet/Cnt/get_counter", '{"channel": 1.0}')).toEqual({
    counter: null,
    _ERROR: "argument channel: needs an integer, not a number with a fraction or an exponent",
  });
});

test("an absent device holds up no other, and what overflows its queue is answered and logged", async () => {
  const { ask, publish, bridge, next } = await startBridge(["--ipcon-timeout", "60000"]);
  const absent = "temperature_v2_bricklet/Gone/get_temperature";
  for (let count = 0; count < 10; count++) publish(`request/${absent}`, JSON.stringify("x".repeat(1e6)));
  expect(await next(`response/${absent}`)).toMatch(/too many requests/);
  expect(await ask(`request/${SENSOR}/get_temperature`)).toEqual({ temperature: expect.any(Number) });
  expect(bridge.stderr.text).toMatch(/dropped 1 message: too many requests/);
});

test("an init file in UTF-16 registers and configures, and a stop says goodbye with status 0", async () => {
  const init = {
    pre_connect: { "register/ip_connection/connected": true, "register/ip_connection/disconnected": true },
    post_connect: {
      [`register/${SENSOR}/temperature`]: true,
      [`request/${SENSOR}/set_temperature_callback_configuration`]: EVERY_10_MS,
    },
  };
  const { next, bridge } = await startBridge([
    "--init-file",
    saved(Buffer.from(`\ufeff${JSON.stringify(init)}`, "utf16le")),
  ]);
  expect(await next("callback/ip_connection/connected")).toBe('{"connect_reason": "request"}');
  expect(await next(`callback/${SENSOR}/temperature`)).toMatch(/^\{"temperature": \d+\}$/);
  expect(await bridge.interrupt()).toMatchObject({ exit: 0, stdout: "" });
  expect(await next("callback/ip_connection/disconnected")).toBe('{"disconnect_reason": "request"}');
  expect(await next("callback/bindings/shutdown")).toBe("null");
});

test("--restore-callbacks repeats each channel's latest setting after a restart of the device or the daemon", async () => {
  const { ask, publish, bridge, daemon } = await startBridge(["--restore-callbacks"]);
  const topic = (verb) => `request/io4_v2_bricklet/Pin/${verb}_input_value_callback_configuration`;
  const periods = async () => [
    (await ask(topic("get"), { channel: 0 })).period,
    (await ask(topic("get"), { channel: 1 })).period,
  ];
  for (const [channel, period] of [
    [0, 100],
    [1, 200],
    [0, 300],
  ])
    publish(topic("set"), { channel, period, value_has_to_change: true });
  expect(await periods()).toEqual([300, 200]);
  expect(bridge.stderr.text).not.toMatch(/restored/);

  publish("request/io4_v2_bricklet/Pin/reset");
  await bridge.stderr.until(/restored the callback configuration of Pin/);
  expect(await periods()).toEqual([300, 200]);

  await daemon.close();
  await startSimulator(DEVICES, { port: daemon.port });
  await bridge.stderr.until(/restored.*restored/s);
  expect(await periods()).toEqual([300, 200]);
});

test("the secret may come from the environment, and is not logged", async () => {
  const { ask, bridge } = await startBridge(["--debug"], { secret: "hush", env: { TINKERFORGE_SECRET: "hush" } });
  expect(await ask(`request/${SENSOR}/get_identity`)).toMatchObject({ device_identifier: "temperature_v2_bricklet" });
  expect((await bridge.interrupt()).stderr).not.toMatch(/hush/);
});

test("DEBUG, which libraries heed, does not bring the password into the log", async () => {
  const broker = await startBroker({ login: ["ann", "sesame"] });
  const env = { DEBUG: "*", TINKERFORGE_BROKER_PASSWORD: "sesame" };
  const { stderr } = startBuilt(["mqtt", ...broker.args, "--broker-username", "ann"], { env });
  await stderr.until(/connected to the broker/);
  expect(stderr.text).not.toMatch(/sesame|73 65 73 61/);
});

test("a shortened option keeps its meaning, and the command line wins over the file", async () => {
  const file = saved("--no-symbolic-response # plain\r\n--global-topic-prefix 'a #'\n--d");
  const { ask, bridge } = await startBridge(["--cmdline-file", file]);
  expect(await ask("request/dmx_bricklet/Dmx/get_dmx_mode")).toEqual({ dmx_mode: 0 });
  expect(bridge.stderr.text).toMatch(/debug: received/);
});

test.each([
  [2, /^(?!.*half).*unexpected argument/, () => ["--broker-username", "u", "--broker-password", "first", "half"]],
  [24, /negative/, () => ["--ipcon-timeout", "-1"]],
  [30, /no usable certificate/, () => ["--broker-certificate", saved("text")]],
  [31, /line 2, column 1/, () => ["--init-file", saved('{"a": 1,\n}')]],
  [32, /unclosed/, () => ["--cmdline-file", saved('"')]],
  [33, /no topic may have/, () => ["--global-topic-prefix", "a\nb"]],
])("unusable settings end it with status %i", async (exit, message, args) => {
  const broker = await startBroker();
  expect(await tinkerforge(["mqtt", ...broker.args, ...args()])).toEqual({
    exit,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});

test("under the name tinkerforge_mqtt it is the bridge, in completion too", async () => {
  const link = join(scratchFolder(), "tinkerforge_mqtt");
  symlinkSync(EXECUTABLE, link);
  expect((await startProgram([link, "-v"]).done).stdout).toMatch(/^tinkerforge_mqtt \d/);
  expect((await tinkerforge(["__complete", "tinkerforge_mqtt --broker-u"])).stdout).toBe("--broker-username\n");
});
