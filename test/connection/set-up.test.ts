// Set-ups that wait for their device, and announcements that are only hints.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { connectClient, startBroker } from "../support/broker.ts";
import { scratchFolder, start, tinkerforge } from "../support/cli.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const CONNECTED = 1;

/** The names of the setters that the device gets from now on. */
function settersOf(device) {
  const names = [];
  device.on("call", (name) => /^(get|is)-/.test(name) || names.push(name));
  return names;
}

function restart(device) {
  device.setPlugged(false);
  device.setPlugged(true);
}

function fileWith(name, text) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return path;
}

describe("mqtt --restore-callbacks", () => {
  const topic = (name) => `tinkerforge/request/ptc_v2_bricklet/Pt1/${name}`;
  const PERIOD = { period: 1000, value_has_to_change: false, option: "off", min: 0, max: 0 };
  const MESSAGES = {
    [topic("set_temperature_callback_configuration")]: PERIOD,
    [topic("set_status_led_config")]: { config: "on" },
    [topic("set_wire_mode")]: { mode: 3 },
  };
  const IN_ORDER = ["set-wire-mode", "set-temperature-callback-configuration"];

  async function startBridge(daemon, { init = {}, retained = {} }) {
    const broker = await startBroker();
    const client = await connectClient(broker);
    for (const [name, payload] of Object.entries(retained)) {
      await client.client.publishAsync(name, JSON.stringify(payload), { retain: true, qos: 1 });
    }
    const options = ["--restore-callbacks", "--ipcon-timeout", "200", "--init-file"];
    const bridge = start(["mqtt", ...broker.args, ...options, fileWith("init.json", JSON.stringify(init))], { daemon });
    onTestFinished(bridge.interrupt);
    return { client, log: bridge.stderr };
  }

  test.for(["init", "retained"])(
    "gives a late device its %s settings, then its callbacks, and no output",
    async (kind) => {
      const daemon = await startSimulator(["ptc-v2-bricklet:Pt1"]);
      daemon.device("Pt1").setPlugged(false);
      const { log } = await startBridge(daemon, { [kind]: MESSAGES });
      await log.until(/(error: tinkerforge\/response.*){3}/s);
      const setters = settersOf(daemon.device("Pt1"));
      daemon.device("Pt1").setPlugged(true);
      await log.until(/restored .* Pt1: set_wire_mode, set_temperature_callback_configuration\n/);
      expect(setters).toEqual(IN_ORDER);
    },
  );

  test("gives retained settings to a daemon that comes late", async () => {
    const gone = await startSimulator([]);
    await gone.close();
    const { log } = await startBridge(gone, { retained: MESSAGES });
    await log.until(/(error: tinkerforge\/response.*){3}/s);
    const daemon = await startSimulator(["ptc-v2-bricklet:Pt1"], { port: gone.port });
    const setters = settersOf(daemon.device("Pt1"));
    await log.until(/restored/);
    expect(setters).toEqual(IN_ORDER);
  });

  test("does not make up for a live request whose failure was its answer", async () => {
    const daemon = await startSimulator(["ptc-v2-bricklet:Pt1"]);
    const { client, log } = await startBridge(daemon, { init: MESSAGES });
    await nextCall(daemon.device("Pt1"), "set-wire-mode");
    daemon.device("Pt1").setPlugged(false);
    expect(await client.ask(topic("set_noise_rejection_filter"), { filter: 1 })).toHaveProperty("_ERROR");
    const setters = settersOf(daemon.device("Pt1"));
    daemon.device("Pt1").setPlugged(true);
    await log.until(/restored/);
    expect(setters).toEqual(IN_ORDER);
  });

  test("does not clear an edge count when a device announces itself without a restart", async () => {
    const daemon = await startSimulator(["io16-bricklet:Pin"]);
    const init = {
      "tinkerforge/request/io16_bricklet/Pin/set_edge_count_config": { pin: 1, edge_type: "both", debounce: 5 },
      "tinkerforge/request/io16_bricklet/Pin/set_debounce_period": { debounce: 7 },
    };
    const { log } = await startBridge(daemon, { init });
    await nextCall(daemon.device("Pin"), "set-debounce-period");
    const setters = settersOf(daemon.device("Pin"));
    daemon.device("Pin").announce(CONNECTED);
    await log.until(/restored/);
    restart(daemon.device("Pin"));
    await log.until(/restored.*restored/s);
    expect(setters).toEqual(["set-debounce-period", "set-edge-count-config", "set-debounce-period"]);
  });
});

describe("dispatch --period", () => {
  const dispatch = (daemon, ...setUps) => {
    const options = ["--period", "20ms", "--duration", "500", ...setUps.flatMap((line) => ["--setup", line])];
    return tinkerforge(["dispatch", ...options, "io4-v2-bricklet", "Pin", "input-value"], { daemon });
  };

  test("runs after --setup, and skips the channels that are outputs by then", async () => {
    const daemon = await startSimulator(["io4-v2-bricklet:Pin"]);
    const { exit, stdout } = await dispatch(daemon, "set-configuration 1 o false", "set-configuration 2 i true");
    expect([exit, new Set(stdout.match(/channel=\d/g))]).toEqual([0, new Set(["channel=0", "channel=2", "channel=3"])]);
  });

  test("fails if no channel is left", async () => {
    const daemon = await startSimulator(["io4-v2-bricklet:Pin"]);
    const result = await dispatch(daemon, ...[0, 1, 2, 3].map((channel) => `set-configuration ${channel} o false`));
    expect(result).toMatchObject({ exit: 209, stderr: expect.stringContaining("every channel is an output") });
  });
});

describe.for(["rs232-bricklet", "rs232-v2-bricklet"])("serial on an %s", (name) => {
  async function open() {
    const daemon = await startSimulator([`${name}:Com`]);
    const command = start("serial Com --baud 9600 --wait 100ms", { daemon });
    await nextCall(daemon.device("Com"), "enable-read-callback");
    return { ...command, daemon, device: daemon.device("Com") };
  }

  test("goes on after an announcement that is no restart", async () => {
    const { device, stdin, done } = await open();
    device.announce(CONNECTED);
    await nextCall(device, "is-read-callback-enabled");
    stdin.end("hello");
    expect(await done).toEqual({ exit: 0, stdout: "hello", stderr: "" });
  });

  test.for([true, false])("fails after a restart, announced: %s", async (isAnnounced) => {
    const { device, stdin, done } = await open();
    const announce = device.announce.bind(device);
    device.announce = (type) => isAnnounced && type === CONNECTED && announce(type);
    restart(device);
    if (!isAnnounced) stdin.end();
    expect(await done).toMatchObject({ exit: 23, stderr: expect.stringContaining("restarted") });
  });
});

test.for(["{ scene: s, hold: 1500ms }", "{ scene: s, fade: 1500ms }"])(
  "play goes on with %s after an announcement that is no restart",
  async (step) => {
    const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
    const fixtures = "fixtures: { a: { profile: dimmer, address: 1 } }";
    const rig = fileWith(
      "rig.yaml",
      `uid: Dmx\n${fixtures}\nscenes: { s: { a: { dimmer: 99 } } }\nsequences: { q: [${step}] }`,
    );
    const { done } = start(`dmx --rig ${rig} play q`, { daemon });
    await nextCall(daemon.device("Dmx"), "write-frame");
    const timer = setInterval(() => daemon.device("Dmx").announce(CONNECTED), 300);
    onTestFinished(() => clearInterval(timer));
    expect(await done).toEqual({ exit: 0, stdout: "", stderr: "" });
  },
);
