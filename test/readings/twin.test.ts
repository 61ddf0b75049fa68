import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { DEVICE_NAMES } from "../../cli/protocol/catalog.ts";
import { encodeUid } from "../../cli/protocol/uid.ts";
import { readingsOf } from "../../cli/readings/catalog.ts";
import { simulate } from "../../cli/simulator/index.ts";
import { scratchFolder, start, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";
import { startOriginals } from "./twin-originals.ts";

const SEED = Number(process.env.SEED ?? 4223);

async function startScenario(text) {
  const scenario = join(scratchFolder(), "twin.yaml");
  writeFileSync(scenario, text);
  const simulator = await simulate({ scenario });
  onTestFinished(() => simulator.close());
  return simulator;
}

/** The twin of a daemon's stack, running. `more` is added to its file. */
async function startTwin(daemon, words = "", more = "") {
  const { stdout: text, stderr } = await tinkerforge(`read --format scenario ${words}`, { daemon });
  const twin = await startScenario(text + more);
  const run = async (line) => (await tinkerforge(line, { daemon: twin })).stdout;
  return { text, stderr, twin, run };
}

async function readAll(daemon, words = "") {
  return JSON.parse((await tinkerforge(`--json read ${words}`, { daemon })).stdout);
}

async function enumerate(daemon) {
  const { stdout } = await tinkerforge("--json enumerate --duration 500", { daemon });
  return stdout.split("\n").sort();
}

/** A stack of one device XYZ with these inputs, after these calls. */
async function original(device, inputs = "", ...calls) {
  const daemon = await startScenario(`devices: [{ device: ${device}, uid: XYZ, inputs: { ${inputs} } }]`);
  for (const call of calls) {
    const [name, ...words] = call.split(" ");
    await tinkerforge(["call", device, "XYZ", name, "--expect-response", ...words], { daemon });
  }
  return daemon;
}

describe.for(["in range", "out of range"])("with random answers %s", (kind) => {
  test.for([0, 1, 2])("all types read and enumerate the same in their twin (%i)", { timeout: 60_000 }, async (run) => {
    const devices = DEVICE_NAMES.map((name, index) => ({ name, uid: encodeUid(5000 + index) }));
    const daemon = await startOriginals(devices, { seed: SEED + run, isWild: kind === "out of range" });
    const words = run === 0 ? "" : "--health";
    const startedAt = performance.now();
    const { text, twin, stderr } = await startTwin(daemon, words);
    const real = await readAll(daemon, words);
    const twinned = await readAll(twin, words);
    for (const { uid } of devices.filter(({ name }) => name.startsWith("real-time-clock"))) {
      const aheadMs = 1000 * (twinned[`${uid}.time`] - real[`${uid}.time`]);
      expect([aheadMs >= 0, aheadMs <= performance.now() - startedAt]).toEqual([true, true]);
      twinned[`${uid}.time`] = real[`${uid}.time`];
    }
    expect(twinned).toEqual(real);
    expect(Object.keys(twinned)).toEqual(Object.keys(real));
    expect(await enumerate(twin)).toEqual(await enumerate(daemon));
    expect(parse(text).devices).toHaveLength(DEVICE_NAMES.length);
    expect(text.includes("check-ranges")).toBe(kind === "out of range");
    expect(stderr).toMatch(/^[^\n]*has no sensor on its bus[^\n]*\n$/);
  });
});

test("the file has the stack in its order, with units, symbols and quoted text", async () => {
  const daemon = await startScenario(`devices:
    - { device: master-brick, uid: 6e4, identity: { firmware-version: 2.5.1 } }
    - { device: humidity-v2-bricklet, uid: no, inputs: { humidity: 5150 } }
    - { device: dual-relay-bricklet, uid: Re, inputs: { get-state.relay2: on } }
    - { device: tilt-bricklet, uid: Ab }`);
  expect((await startTwin(daemon)).text).toMatchInlineSnapshot(`
    "version: 1
    devices:
      - device: master-brick
        uid: "6e4"
        connected-uid: "0"
        position: "0"
        identity: { hardware-version: 1.0.0, firmware-version: 2.5.1 }
        inputs:
          get-stack-voltage.voltage: 5 V
          current: 0.25 A
      - device: humidity-v2-bricklet
        uid: "no"
        connected-uid: "6e4"
        position: a
        identity: { hardware-version: 1.0.0, firmware-version: 2.0.3 }
        inputs:
          humidity: 51.5 %
          temperature: 23 °C
      - device: dual-relay-bricklet
        uid: Re
        connected-uid: "6e4"
        position: b
        identity: { hardware-version: 1.0.0, firmware-version: 2.0.0 }
        inputs:
          get-state.relay2: true
      - device: tilt-bricklet
        uid: Ab
        connected-uid: "6e4"
        position: c
        identity: { hardware-version: 1.0.0, firmware-version: 2.0.0 }
        inputs:
          state: tilt-state-closed
    "
  `);
});

test("a Bricklet follows its own Brick in the file, whatever the UIDs are", async () => {
  const daemon = await startScenario(`devices:
    - { device: master-brick, uid: Zz, connected-uid: "0", position: "0" }
    - { device: tilt-bricklet, uid: Bb, connected-uid: Aa, position: a }
    - { device: master-brick, uid: Aa, connected-uid: Zz, position: "1" }
    - { device: tilt-bricklet, uid: Cc, connected-uid: Zz, position: d }`);
  const { devices } = parse((await startTwin(daemon)).text);
  expect(devices.map(({ uid }) => uid)).toEqual(["Zz", "Cc", "Aa", "Bb"]);
});

test.for(DEVICE_NAMES.filter((name) => readingsOf(name).some(({ platform }) => platform === "switch")))(
  "each switch of a %s that was on can be switched off in the twin",
  async (name) => {
    const switches = readingsOf(name).filter(({ platform }) => platform === "switch");
    // Of two channels that one setter takes together, the other one is on as well.
    const callOf = (call) => call.map((word) => (word === "$same" ? (name.startsWith("lcd") ? 1 : true) : word));
    const lineOf = (call) =>
      callOf(call)
        .join(" ")
        .replace(/^(set-display-configuration \d+ \d+).*/, "$1 false true");
    const setUp = {
      "io4-bricklet": ["set-configuration 15 o false"],
      "io4-v2-bricklet": [0, 1, 2, 3].map((pin) => `set-configuration ${pin} o false`),
      "io16-bricklet": ["a", "b"].map((port) => `set-port-configuration ${port} 255 o false`),
      "io16-v2-bricklet": Array.from({ length: 16 }, (_, pin) => `set-configuration ${pin} o false`),
    }[name];
    const daemon = await original(name, "", ...(setUp ?? []), ...switches.map(({ turnOn }) => lineOf(turnOn)));
    const { run } = await startTwin(daemon, "XYZ");
    for (const { id, turnOff } of switches) {
      expect(await run(`read XYZ.${id}`)).toBe(`XYZ.${id}=true\n`);
      await run(`call ${name} XYZ ${lineOf(turnOff).replace(/ |$/, " --expect-response ")}`);
      expect(await run(`read XYZ.${id}`)).toBe(`XYZ.${id}=false\n`);
    }
  },
);

test("a relay of the WARP Energy Manager 2.0 can be switched off", async () => {
  const name = "warp-energy-manager-v2-bricklet";
  const { run } = await startTwin(
    await original(name, "", "set-relay-output 0 true", "set-relay-output 1 true"),
    "XYZ",
  );
  await run(`call ${name} XYZ set-relay-output --expect-response 0 false`);
  expect(await run("read XYZ.relay-0 XYZ.relay-1")).toBe("XYZ.relay-0=false\nXYZ.relay-1=true\n");
});

test.for([
  ["humidity-v2-bricklet", "humidity: 5150", "humidity", "configuration 5 false x 0 0", /^humidity=5150$/m],
  ["co2-v2-bricklet", "co2-concentration: 900", "all-values", "configuration 5 false", /^co2-concentration=900$/m],
  ["imu-v3-bricklet", "get-acceleration.y: 7", "all-data", "configuration 5 false", /^acceleration=0,7,981$/m],
  ["industrial-dual-analog-in-v2-bricklet", "voltage.1: 9", "all-voltages", "configuration 5 false", /=5000,9$/m],
])("a callback of a %s carries the twin's values", async ([name, inputs, callback, setter, wanted]) => {
  const { twin, run } = await startTwin(await original(name, inputs), "XYZ");
  await run(`call ${name} XYZ set-${callback}-callback-${setter}`);
  const listener = start(`dispatch ${name} XYZ ${callback}`, { daemon: twin });
  await listener.stdout.until(/(\n[^\n]*){40}/);
  const { stdout } = await listener.interrupt();
  const lines = stdout.split("\n").filter((line) => line.startsWith(stdout.split("=")[0]));
  expect(lines.filter((line) => !wanted.test(line))).toEqual([]);
});

test.for([
  ["humidity-v2-bricklet", "humidity: 20 %", "humidity=20"],
  ["thermocouple-v2-bricklet", "open-circuit: true", "temperature="],
  ["io16-bricklet", "b3: false", "input-b3=false"],
  ["lcd-20x4-bricklet", "button1: true", "button-1=true"],
  ["dual-relay-bricklet", "get-state.relay2: true", "relay-2=true"],
  ["outdoor-weather-bricklet", "get-station-data.last-change.1: 700 s", "station-1-temperature="],
  ["thermal-imaging-bricklet", "spot-x: 0, background: 5 °C", "spot-maximum-temperature=6.02"],
])("a timeline changes the twin of a %s", async ([name, inputs, wanted]) => {
  const { run } = await startTwin(await original(name), "XYZ", `timeline: [{ uid: XYZ, set: { ${inputs} } }]`);
  expect((await run("read XYZ")).split("\n")).toContain(`XYZ.${wanted}`);
});

test("an edge count goes on from the twin's, and a reset clears it with the settings but not the levels", async () => {
  const inputs = "channel0: false, channel1: false, channel2.output: true, get-edge-count.count.0: 41";
  const { twin, run } = await startTwin(await original("io4-v2-bricklet", inputs), "XYZ");
  await run("call io4-v2-bricklet XYZ get-edge-count 0 false");
  await new Promise((resolve) => setTimeout(resolve, 150));
  twin.device("XYZ").set("channel0", true);
  await expect.poll(() => run("read XYZ.edge-count-0")).toBe("XYZ.edge-count-0=42\n");
  await run("call io4-v2-bricklet XYZ reset --expect-response");
  expect(await readAll(twin, "XYZ")).toMatchObject({
    "XYZ.edge-count-0": 0,
    "XYZ.input-1": false,
    "XYZ.input-2": true,
  });
});

test("DS18B20 sensors keep their ROM and their temperature, also 85 °C and none", { timeout: 20_000 }, async () => {
  const sensors = { "28ff641e0f000034": "-10.0625 °C", "28aa000000000001": "85 °C", "2801020304050607": "unknown" };
  const inputs = Object.entries(sensors).map(([rom, value]) => `ds18b20.temperature.${rom}: ${value}`);
  const daemon = await original("one-wire-bricklet", `sensors: 0, ${inputs}`.replaceAll(",", ", "));
  const { twin, text, stderr } = await startTwin(daemon, "XYZ");
  for (const input of inputs) expect(text).toContain(input);
  twin.device("XYZ").set("ds18b20.temperature.28ff641e0f000034", "30 °C");
  expect([await readAll(twin, "XYZ"), stderr]).toEqual([
    {
      "XYZ.temperature-28ff641e0f000034": 30,
      "XYZ.temperature-28aa000000000001": 85,
      "XYZ.temperature-2801020304050607": null,
    },
    "",
  ]);
});

test("a getter that old firmware lacks is missing in the twin too", async () => {
  const daemon = await startScenario(`devices:
    - { device: industrial-digital-in-4-bricklet, uid: XYZ, unsupported: [get-edge-count] }
    - { device: io16-bricklet, uid: Pin, identity: { firmware-version: 2.0.1 }, unsupported: [get-edge-count] }`);
  const readings = await readAll((await startTwin(daemon)).twin);
  expect(readings).toMatchObject({ "XYZ.edge-count-0": null, "Pin.edge-count-a0": null });
  expect(readings).toEqual(await readAll(daemon));
});

test("what cannot be twinned is said, and the rest loads", { timeout: 20_000 }, async () => {
  const daemon = await startOriginals([
    { name: "humidity-bricklet", uid: "Hum" },
    { name: "humidity-bricklet", uid: "New", identifier: 9999 },
    { name: "humidity-bricklet", uid: "Mut", isMute: true },
    { name: "real-time-clock-bricklet", uid: "Rtc", timestamp: 2n ** 62n },
  ]);
  const { text, stderr } = await startTwin(daemon);
  expect(
    parse(text)
      .devices.map(({ uid }) => uid)
      .sort(),
  ).toEqual(["Hum", "Rtc"]);
  expect(stderr).toMatch(/the twin lacks Mut: .*\n.*the twin lacks New: .* its type\n.*readings of Rtc: .* is no date/);
});

test("a stack of more than 256 devices is cut off there", { timeout: 20_000 }, async () => {
  const daemon = await startSimulator(
    Array.from({ length: 257 }, (_, index) => `tilt-bricklet:${encodeUid(5000 + index)}`),
  );
  const { text, stderr } = await startTwin(daemon);
  expect(parse(text).devices).toHaveLength(256);
  expect(stderr).toMatch(/a scenario holds 256 devices, so the twin lacks \w+\n$/);
});

test.for([
  ["identity: { firmware-version: 2.0 }", "needs 3 items"],
  ["identity: { uid: Abc }", "unknown field 'uid'"],
  ["identity: { connected-uid: '123456789' }", "room for 8"],
  ["position: a, identity: { position: b }", "also given outside identity"],
  ["unsupported: [get-humidty]", "unknown function"],
  ["inputs: { humidity: 101 % }", "out of range"],
  ["check-ranges: false, inputs: { humidity: 70000 }", "does not fit uint16"],
  ["inputs: { humidity.12: 1 }", "humidity.12"],
])("a scenario with %s is refused", async ([keys, message]) => {
  const loading = startScenario(`devices: [{ device: humidity-v2-bricklet, uid: XYZ, ${keys} }]`);
  await expect(loading).rejects.toThrow(message);
});
