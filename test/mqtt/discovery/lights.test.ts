import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyChange } from "../../../cli/dmx/look/change.ts";
import { whiteAt } from "../../../cli/dmx/look/colour.ts";
import { Look } from "../../../cli/dmx/look/look.ts";
import { QUIET } from "../../../cli/mqtt/discovery/lights/abilities.ts";
import { FixtureLight } from "../../../cli/mqtt/discovery/lights/fixture-light.ts";
import { fromNames } from "../../dmx/lamps.ts";
import { rigFrom, theatre } from "../../dmx/support.ts";
import { scratchFolder, tinkerforge } from "../../support/cli.ts";
import { startSimulator } from "../../support/simulator.ts";
import { expectValid } from "./home-assistant.ts";
import { soon, startHome } from "./support.ts";

const RIGHT = "Dmx/light-right";
const STAGE = "Dmx/light-b_fc_hne";
const ORANGE = { r: 255, g: 128, b: 0 };

async function startLights() {
  const stage = await theatre();
  const home = await startHome(stage.daemon, ["--rig", stage.rig]);
  await soon(() => home.isAvailable(STAGE)).toBe(true);
  const levelsAt = (address, count) => () => stage.sent.at(-1)?.slice(address - 1, address - 1 + count);
  return { ...stage, home, levelsAt, light: (path) => () => JSON.parse(home.state(path)) };
}

async function startTwoBricklets(uid) {
  const daemon = await startSimulator(["master-brick:Mst", "dmx-bricklet:Dmx", "tilt-bricklet:Ti", "dmx-bricklet:Two"]);
  const rig = join(scratchFolder(), "rig.yaml");
  writeFileSync(rig, `${uid}\nfixtures: { a: { profile: rgb, address: 1 } }`);
  return startHome(daemon, ["--rig", rig]);
}

test("a fixture without a dimmer keeps its colour across off and on, however dim", async () => {
  const { home, light, levelsAt } = await startLights();
  for (const [topic, config] of home.configs()) expectValid(topic, config);
  expect(light(STAGE)()).toEqual({ state: "OFF" });
  home.set(STAGE, { state: "ON", color: ORANGE, brightness: 1 });
  await soon(light(STAGE)).toMatchObject({ state: "ON", brightness: 1, color_mode: "xy", color: ORANGE });
  home.set(STAGE, { state: "OFF" });
  await soon(light(STAGE)).toEqual({ state: "OFF" });
  home.set(STAGE, { state: "ON", brightness: 255 });
  await soon(levelsAt(15, 3)).toEqual([255, 128, 0]);
  home.set(STAGE, { state: "ON", color_temp: 370 });
  await soon(light(STAGE)).toEqual({ state: "ON", brightness: 255, color_mode: "color_temp", color_temp: 370 });
});

test("the state follows the shell, whose colour comes back too", async () => {
  const { home, dmx, light, levelsAt } = await startLights();
  await dmx("set bühne --color 0,0,255 --dimmer 40%").done;
  await soon(light(STAGE)).toMatchObject({
    state: "ON",
    brightness: 102,
    color_mode: "xy",
    color: { r: 0, g: 0, b: 255 },
  });
  home.set(STAGE, { state: "OFF" });
  await soon(levelsAt(15, 3)).toEqual([0, 0, 0]);
  home.set(STAGE, { state: "ON" });
  await soon(levelsAt(15, 3)).toEqual([0, 0, 102]);
});

test.each([
  ["[warm-white, cold-white]", ", kelvin: 2700-6500", 2700],
  ["[dimmer, warm-white, cold-white]", "", 2700],
  ["[dimmer, warm-white, cold-white]", "", 4000],
  ["[red, green, blue]", "", 3000],
  ["[red, green, blue, white]", "", 5000],
])("a fixture of %s%s that was set to %i K elsewhere tells that temperature", (profile, more, kelvin) => {
  const [fixture] = rigFrom(`profiles: { p: ${profile} }\nfixtures:\n  a: { profile: p, address: 1${more} }`).fixtures;
  const look = new Look();
  applyChange([look.light(fixture)], { colour: whiteAt(kelvin, false), dimmer: 0.6, values: new Map() }, QUIET);
  const { color_mode, color_temp, brightness } = new FixtureLight(fixture).stateAt(look);
  expect([color_mode, brightness]).toEqual(["color_temp", 153]);
  expect(Math.abs(color_temp - 1e6 / kelvin)).toBeLessThan(3);
});

test("a rig's scenes are scenes, but for one that would strobe", async () => {
  const { daemon, rig, sent } = await theatre();
  const scenes = "  Abend rot: { a: { color: red } }\n  disco: { a: { dimmer: 255, strobe: 200 } }";
  writeFileSync(rig, `fixtures:\n  a: { profile: flood-rgb-7ch, address: 1 }\nscenes:\n${scenes}\n`);
  const home = await startHome(daemon, ["--rig", rig]);
  await home.bridge.stderr.until(/the scene disco is not offered: .*strobe/);
  await soon(() => home.isAvailable("Dmx/light-a")).toBe(true);
  const offered = [...home.configs()].filter(([topic]) => topic.includes("/scene/"));
  for (const [topic, config] of offered) expectValid(topic, config);
  expect(offered.map(([, { name }]) => name)).toEqual(["Abend rot"]);
  home.publish(offered[0][1].command_topic, offered[0][1].payload_on);
  await soon(() => sent.at(-1)?.slice(0, 5)).toEqual([255, 255, 0, 0, 0]);
  await soon(() => JSON.parse(home.state("Dmx/light-a"))).toMatchObject({ state: "ON", color: { r: 255, g: 0, b: 0 } });
});

test("a transition holds up no other light, and a blackout ends it", async () => {
  const { home, dmx, light, levelsAt, frameWhere } = await startLights();
  home.set(STAGE, { state: "ON", color: ORANGE, transition: 20 });
  await frameWhere((frame) => frame[14] > 0 && frame[14] < 100);
  await soon(light(STAGE)).toMatchObject({ state: "ON", brightness: 255 });
  home.set(RIGHT, { state: "ON" });
  await soon(levelsAt(1, 5)).toEqual([255, 255, 255, 255, 0]);
  await dmx("blackout").done;
  await home.bridge.stderr.until(/stopped by a blackout/);
  await soon(() => [light(STAGE)(), light(RIGHT)(), levelsAt(15, 3)()]).toEqual([
    { state: "OFF" },
    { state: "OFF" },
    [0, 0, 0],
  ]);
  home.set(STAGE, { state: "ON", transition: 0.1 });
  await soon(levelsAt(15, 3)).toEqual([255, 128, 0]);
});

test("lights follow their Bricklet's presence and mode, and refuse bad commands", async () => {
  const { home, device, daemon, levelsAt } = await startLights();
  home.set(STAGE, { state: "ON", brightness: 256 });
  await home.bridge.stderr.until(/bühne: brightness must be a number from 0 to 255/);
  device.setPlugged(false);
  await soon(() => home.isAvailable(STAGE)).toBe(false);
  device.setPlugged(true);
  await soon(() => home.isAvailable(STAGE)).toBe(true);
  home.set(STAGE, { state: "ON" });
  await soon(levelsAt(15, 3)).toEqual([255, 255, 255]);
  await tinkerforge("call dmx-bricklet Dmx set-dmx-mode dmx-mode-slave", { daemon });
  await soon(() => home.isAvailable(STAGE)).toBe(false);
});

test.each([
  ["dimmer", ["brightness"], [128]],
  ["rgb", ["xy", "color_temp"], [128, 128, 128]],
  // Its first channel strobes at half.
  ["spot-rgbw-7ch", ["xy", "color_temp"], [255, 0, 0, 0, 128, 0, 0]],
])("a %s fixture has the modes %s, and comes up white", (profile, modes, levels) => {
  const [fixture] = rigFrom(`version: 1\nfixtures:\n  a: { profile: ${profile}, address: 1 }`).fixtures;
  const light = new FixtureLight(fixture);
  const look = new Look();
  light.apply(look, { isOn: true, brightness: 128, fadeMs: 0 }, QUIET);
  expect([light.modes, [...look.light(fixture).levels]]).toEqual([modes, levels]);
});

test("a lost daemon is told once, and not as a missing Bricklet too", async () => {
  const { home, daemon } = await startLights();
  await daemon.close();
  await soon(() => home.isAvailable(STAGE)).toBe(false);
  // The follow-ups to the descriptions come after the lights have looked for their Bricklet.
  home.messages.length = 0;
  home.publish("homeassistant/status", "online");
  await soon(() => home.messages.filter(({ topic }) => topic.endsWith("/lights/availability")).length).toBeGreaterThan(
    1,
  );
  expect(home.bridge.stderr.text).not.toContain("Bricklet is not connected");
});

test("each spell in slave mode is told", async () => {
  const { home, daemon } = await startLights();
  for (const mode of ["slave", "master", "slave"]) {
    await tinkerforge(`call dmx-bricklet Dmx set-dmx-mode dmx-mode-${mode}`, { daemon });
    await soon(() => home.isAvailable(STAGE)).toBe(mode === "master");
  }
  expect(home.bridge.stderr.text.match(/the lights are unavailable: .*slave/g)).toHaveLength(2);
});

test.each([
  ["", /several DMX Bricklets fit; give the rig a uid/],
  ["uid: Abs", /its DMX Bricklet is not connected/],
])("a rig with %j does not guess between two Bricklets", async (uid, problem) => {
  const home = await startTwoBricklets(uid);
  await home.bridge.stderr.until(problem);
  expect([...home.configs().keys()].filter((topic) => topic.includes("/light/"))).toEqual([]);
});

test.each(["uid: Two", "uid: '@C'"])("a rig with %j has its lights on that Bricklet", async (uid) => {
  const home = await startTwoBricklets(uid);
  await soon(() => home.isAvailable("Two/light-a")).toBe(true);
  expect(home.configOf("Dmx/light-a")).toBeUndefined();
});

test.each([
  ["dimmer", [100], { state: "ON", brightness: 100, color_mode: "brightness" }],
  ["dimmer, uv", [100, 255], { state: "ON", brightness: 100, color_mode: "brightness" }],
  ["dimmer, uv", [100, 0], { state: "OFF" }],
])("a fixture of %s at %j tells only what it has", (names, levels, state) => {
  expect(new FixtureLight(fromNames(names)).stateAt(new Look(levels))).toEqual(state);
});

test.each([
  ["dimmer, uv", [128, 255]],
  ["dimmer, warm-white, cold-white", [128, expect.toSatisfy((warm) => warm > 0), 255]],
])("a fixture of %s that never shone comes on with its emitters", (names, levels) => {
  const light = new FixtureLight(fromNames(names));
  const look = new Look();
  light.apply(look, { isOn: true, brightness: 128, fadeMs: 0 }, QUIET);
  expect([...look.light(light.fixture).levels]).toEqual(levels);
});
