// The five users of the link. Each can tell whether it delivers `value`, and counts what it has said.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "../../../cli/client/index.ts";
import { start } from "../../support/cli.ts";
import { world } from "./doubles.ts";

export const DEVICES = [
  "temperature-v2-bricklet:Dsp",
  "temperature-v2-bricklet:Lib",
  "ptc-v2-bricklet:Pt1",
  "analog-out-v2-bricklet:Aoa",
  "analog-out-v2-bricklet:Aob",
  "dmx-bricklet:Brg",
  "dmx-bricklet:Pay",
];
export const STATE_TOPIC = "tinkerforge/response/ip_connection/get_connection_state";
export const DISCONNECTED_TOPIC = "tinkerforge/callback/ip_connection/disconnected";
const SETTER = "tinkerforge/request/analog_out_v2_bricklet/Aob/set_output_voltage";
const PERIOD_MS = 400;

const levelsOf = (device) => (device.isPlugged ? device.firmware.model.levels() : []);

function command(words, { secret }, user) {
  const running = start(words, { env: { TINKERFORGE_SECRET: secret } });
  const result = { said: () => running.stderr.text, stop: running.interrupt, hasEnded: false, ...user(running) };
  running.done.then(() => {
    result.hasEnded = true;
  });
  return result;
}

function saved({ folder }, name, data) {
  writeFileSync(join(folder, name), JSON.stringify(data));
  return join(folder, name);
}

export function startDispatch(site) {
  const options = ["--period", `${PERIOD_MS}ms`, "--setup", "set-status-led-config off"];
  return command(["dispatch", ...options, "temperature-v2-bricklet", "Dsp", "temperature"], site, ({ stdout }) => ({
    offer: (value) => site.device("Dsp").setInput("temperature", value),
    delivers: (value) => String(stdout.chunks.at(-1)).endsWith(`temperature=${value}\n`),
  }));
}

export function startMqtt(site) {
  const topic = (action, name) => `tinkerforge/${action}/ptc_v2_bricklet/Pt1/${name}`;
  const period = { period: PERIOD_MS, value_has_to_change: false, option: "off", min: 0, max: 0 };
  const init = {
    "tinkerforge/register/ip_connection/disconnected": true,
    [topic("register", "temperature")]: true,
    [topic("request", "set_wire_mode")]: { mode: 3 },
    [topic("request", "set_temperature_callback_configuration")]: period,
    [SETTER]: { voltage: 0 },
  };
  let count = 0;
  return command(["mqtt", "--restore-callbacks", "--init-file", saved(site, "init.json", init)], site, () => ({
    offer: (value) => site.device("Pt1").setInput("temperature", value),
    delivers: (value) => world.broker.latest.get(topic("callback", "temperature"))?.temperature === value,
    work() {
      world.broker.send(SETTER, { voltage: ++count });
      world.broker.send(STATE_TOPIC.replace("response", "request"));
    },
  }));
}

export function startBridge(site) {
  let level = 0;
  const rig = saved(site, "bridge.json", { uid: "Brg" });
  return command(["dmx", "--rig", rig, "bridge", "--artnet", "0"], site, () => ({
    offer(value) {
      level = 1 + (value % 255);
    },
    delivers: () => levelsOf(site.device("Brg"))[0] === level,
    work() {
      const packet = Buffer.from(`Art-Net\0\0\x50\0\x0e\0\0\0\0\0\x02${String.fromCharCode(level)}\0`, "latin1");
      world.desk.emit("message", packet, { address: "127.0.0.1", port: 2 });
    },
  }));
}

/** It delivers when both scenes of its loop have shown again. */
export function startPlay(site) {
  const rig = saved(site, "play.json", {
    uid: "Pay",
    fixtures: { lamp: { profile: "dimmer", address: 1 } },
    scenes: { low: { lamp: { dimmer: 10 } }, high: { lamp: { dimmer: 200 } } },
    sequences: {
      both: [
        { scene: "low", hold: "700ms" },
        { scene: "high", fade: "100ms", hold: "600ms" },
      ],
    },
  });
  const seen = new Set();
  return command(["dmx", "--rig", rig, "play", "both", "--loop", "--give-up", "never"], site, () => ({
    offer: () => seen.clear(),
    delivers: () => seen.add(levelsOf(site.device("Pay"))[0]).has(10) && seen.has(200),
  }));
}

export function startLibrary({ secret, device, random }) {
  const errors = [];
  const stop = new AbortController();
  let output = null;
  let latest = 0;
  let count = 0;
  const user = {
    hasEnded: false,
    succeeded: [],
    said: () => errors.join("\n"),
    offer: (value) => device("Lib").setInput("temperature", value),
    delivers: (value) => latest === value,
    work() {
      const voltage = ++count;
      const abort = new AbortController();
      const call = output?.setOutputVoltage(voltage, { signal: abort.signal });
      call?.then(
        () => user.succeeded.push(voltage),
        () => {},
      );
      if (random() < 0.2) abort.abort();
    },
    stop() {
      stop.abort();
      return running;
    },
  };
  const running = (async () => {
    const onError = ({ message }) => errors.push(message);
    await using stack = await connect({ host: "127.0.0.1", port: 1, secret, onError });
    const sensor = await stack.device("temperature-v2-bricklet", "Lib");
    output = await stack.device("analog-out-v2-bricklet", "Aoa");
    await sensor.setUp(() => sensor.setTemperatureCallbackConfiguration(PERIOD_MS, false, "off", 0, 0));
    for await (const { temperature } of sensor.callbacks("temperature", { signal: stop.signal })) latest = temperature;
  })()
    .catch((error) => errors.push(`ended: ${error.message}`))
    .finally(() => {
      user.hasEnded = true;
    });
  return user;
}
