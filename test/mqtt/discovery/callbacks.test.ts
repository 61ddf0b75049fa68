import { expect, test } from "vitest";
import { ENTITIES } from "../../../cli/generated/entities.ts";
import { tinkerforge } from "../../support/cli.ts";
import { nextCall, startSimulator } from "../../support/simulator.ts";
import { soon, startHome } from "./support.ts";

const SELDOM = ["--discovery-interval", "600000"];
const statesOf = (home, path) => {
  const all = home.messages.filter(({ topic }) => topic.endsWith(`/${path}/state`)).map(({ text }) => text);
  return all.filter((text, index) => text !== all[index - 1]);
};
/** Resolves when the bridge has polled an input without a callback `count` times, which is the clock of these tests. */
async function afterPolls(daemon, count) {
  for (let polls = 0; polls < count; polls++) await nextCall(daemon.device("Warp"), "get-input");
}

test.each([
  ["io4-v2-bricklet", "input-2", ["input-value", [2, true, false]], ["input-value", [2, true, true]], "ON OFF ON"],
  ["io16-bricklet", "input-b1", ["interrupt", ["b", 2, 253]], ["interrupt", ["b", 2, 255]], "ON OFF ON"],
  ["lcd-20x4-bricklet", "button-3", ["button-pressed", [3]], ["button-released", [3]], "OFF ON OFF"],
  ["rotary-encoder-bricklet", "button", ["pressed", []], ["released", []], "OFF ON OFF"],
  ["rgb-led-button-bricklet", "button", ["button-state-changed", [0]], ["button-state-changed", [1]], "OFF ON OFF"],
])("a pulse that only the callbacks of a %s tell is published", async (name, id, rise, fall, states) => {
  const daemon = await startSimulator([`${name}:Pin`]);
  const home = await startHome(daemon, SELDOM);
  await soon(() => home.isAvailable(`Pin/${id}`)).toBe(true);
  daemon.device("Pin").sendCallback(...rise);
  daemon.device("Pin").sendCallback(...fall);
  await soon(() => statesOf(home, `Pin/${id}`).join(" ")).toBe(states);
  const others = ENTITIES[name].filter((entity) => entity.platform === "binary_sensor" && entity.id !== id);
  expect(others.filter((other) => statesOf(home, `Pin/${other.id}`).length > 1)).toEqual([]);
});

test("a sensor's callback is scaled and judged like its getter", async () => {
  const daemon = await startSimulator(["thermocouple-v2-bricklet:Tc"]);
  const home = await startHome(daemon, SELDOM);
  await soon(() => home.isAvailable("Tc/temperature")).toBe(true);
  daemon.device("Tc").sendCallback("temperature", [12_345]);
  await soon(() => home.state("Tc/temperature")).toBe("123.45");
  daemon.device("Tc").sendCallback("error-state", [false, true]);
  daemon.device("Tc").sendCallback("temperature", [12_346]);
  await soon(() => [home.state("Tc/temperature"), home.state("Tc/open-circuit")]).toEqual(["None", "ON"]);
});

test("knobs and tilt are followed between the rounds", async () => {
  const daemon = await startSimulator(["rotary-poti-v2-bricklet:Pot", "tilt-bricklet:Ti"]);
  const home = await startHome(daemon, SELDOM);
  await soon(() => ["Pot/position", "Ti/tilt"].map(home.isAvailable)).toEqual([true, true]);
  daemon.device("Pot").setInput("position", 77);
  daemon.device("Ti").setInput("state", 1);
  await soon(() => [home.state("Pot/position"), home.state("Ti/tilt")]).toEqual(["77", "open"]);
});

test("--discovery-callbacks ends the polling of every input that can report, also after a restart", async () => {
  const reporting = Object.keys(ENTITIES).filter((name) => ENTITIES[name].some(({ switchOn }) => switchOn));
  const uids = reporting.map((_, index) => `A${"abcdefghijkmnopqrstuvwxyzABCDEFGH"[index]}`);
  const stack = reporting.map((name, index) => `${name}:${uids[index]}`);
  const daemon = await startSimulator([...stack, "warp-energy-manager-bricklet:Warp"]);
  const home = await startHome(daemon, [...SELDOM, "--discovery-callbacks"]);
  const calls = [];
  for (const uid of uids) daemon.device(uid).on("call", (name) => calls.push(`${uid} ${name}`));
  const settingsMade = async () => {
    await soon(() => uids.filter((uid) => home.state(`${uid}/connected`) !== "ON")).toEqual([]);
    await afterPolls(daemon, 5);
    return calls
      .splice(0)
      .filter((call) => / (set|enable)-/.test(call))
      .sort();
  };
  const settings = await settingsMade();
  await afterPolls(daemon, 5);
  expect(calls.filter((call) => !/backlight|led-state|get-color/.test(call))).toEqual([]);

  for (const uid of uids) daemon.device(uid).setPlugged(false);
  await soon(() => home.state(`${uids.at(-1)}/connected`)).toBe("OFF");
  for (const uid of uids) daemon.device(uid).setPlugged(true);
  expect(await settingsMade()).toEqual(settings);
  expect(settings.length).toBeGreaterThan(40);
  expect((await home.bridge.interrupt()).stderr).not.toMatch(/cannot/);
});

test.each([
  [
    "io4-v2-bricklet",
    "set-input-value-callback-configuration 1 900 false",
    "get-input-value-callback-configuration 1",
    "period=900",
  ],
  ["io4-bricklet", "set-interrupt 1", "get-debounce-period", "debounce=100"],
  ["industrial-digital-in-4-bricklet", "set-debounce-period 50", "get-interrupt", "interrupt-mask=0"],
])("on a %s, another program's %s is left alone, and the input is polled", async (name, setter, getter, answer) => {
  const daemon = await startSimulator([`${name}:Pin`]);
  await tinkerforge(`call ${name} Pin ${setter}`, { daemon });
  await startHome(daemon, [...SELDOM, "--discovery-callbacks"]);
  for (let polls = 0; polls < 6; polls++) await nextCall(daemon.device("Pin"), "get-value");
  expect((await tinkerforge(`call ${name} Pin ${getter}`, { daemon })).stdout).toContain(answer);
});

test("a callback that another program switches off is switched on again", async () => {
  const daemon = await startSimulator(["rotary-encoder-v2-bricklet:Enc"]);
  await startHome(daemon, ["--discovery-callbacks"]);
  const period = async () =>
    (await tinkerforge("call rotary-encoder-v2-bricklet Enc get-count-callback-configuration", { daemon })).stdout;
  await soon(period).toContain("period=100");
  await tinkerforge("call rotary-encoder-v2-bricklet Enc set-count-callback-configuration 0 false x 0 0", { daemon });
  await soon(period).toContain("period=100");
});

test("an input whose callback another program takes over is polled again", async () => {
  const daemon = await startSimulator(["rotary-encoder-v2-bricklet:Enc"]);
  const encoder = daemon.device("Enc");
  const configured = nextCall(encoder, "set-count-callback-configuration");
  await startHome(daemon, ["--discovery-interval", "500", "--discovery-callbacks"]);
  await configured;
  await tinkerforge("call rotary-encoder-v2-bricklet Enc set-count-callback-configuration 900 false x 0 0", { daemon });
  const calls = [];
  encoder.on("call", (name) => calls.push(name));
  // A round of the sensors asks for both, and a poll for the count alone.
  const countOf = (name) => calls.filter((each) => each === name).length;
  await soon(() => countOf("get-count") - countOf("is-pressed")).toBeGreaterThan(5);
});
