// Each mistake in a `dmx` command line or a fixture file gets its own words, and changes nothing.
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { tinkerforge } from "../support/cli.ts";
import { rigFrom, theatre } from "./support.ts";

test.each([
  ["set right", 2, "nothing to set"],
  ["set red=1", 2, "missing the fixture"],
  ["set right --color red --kelvin 3000", 2, "give only one of"],
  ["set right --xy 0.3", 2, "is not x,y"],
  ["set right --xy 0.05,0.05", 209, "outside its gamut"],
  ["set spot --xy 0.3,0.3", 209, "needs the fixture's calibration"],
  ["set right pan=1", 2, "channel 'pan'"],
  ["channels 7", 2, "expected a channel and its level"],
  ["bridge", 2, "either --artnet"],
  ["bridge --artnet 1 --sacn 1", 2, "either --artnet"],
  ["play dusk --loop --repeat 2", 2, "only one of --loop and --repeat"],
  ["play dusk --give-up soon", 2, "--give-up"],
  ["patch add new", 2, "missing the profile"],
  ["patch add Front rgb", 2, "already has a fixture or group"],
  ["patch add all rgb", 2, "the group of all fixtures"],
  ["patch add a=b rgb", 2, "cannot contain ="],
  ["patch add new rgb B7", 2, "is not an address"],
  ["patch add new rbg", 2, "profile 'rbg'"],
  ["patch add new rgb --mode x", 2, "has no modes"],
  ["patch remove right", 2, "has values in the scenes warm, cold"],
])("dmx %s is refused", async (line, exit, words) => {
  const { dmx, rig, sent } = await theatre();
  const before = readFileSync(rig, "utf8");
  expect(await dmx(line).done).toEqual({ exit, stdout: "", stderr: expect.stringContaining(words) });
  expect([readFileSync(rig, "utf8"), sent]).toEqual([before, []]);
});

const withMode = (channels, more) => JSON.stringify({ modes: [{ name: "m", channels }], ...more });
const cells = (count) => ({
  matrix: { pixelCount: [count, 1, 1] },
  templateChannels: { "Red $pixelKey": { capability: { type: "ColorIntensity", color: "Red" } } },
});
const EACH_CELL = { repeatFor: "eachPixelABC", channelOrder: "perPixel", templateChannels: ["Red $pixelKey"] };
const qxf = (body) => `<FixtureDefinition>${body}</FixtureDefinition>`;

test.each([
  ["a.json", "{", "not valid JSON"],
  ["a.json", '{"redirectTo": "b/c"}', "only points to the fixture 'b/c'"],
  ["a.json", "null", "the content is wrong"],
  ["a.json", "{}", "modes is missing"],
  ["a.json", '{"modes": 1}', "modes is wrong"],
  ["a.json", withMode(["Red"]), "'Red' is used but not defined"],
  ["a.json", withMode([EACH_CELL], cells(513)), "more than 512 slots"],
  ["a.json", withMode([EACH_CELL], cells(4097)), "more than 4096 pixels"],
  ["a.qxf", "<Workspace/>", "not a QLC+ fixture"],
  ["a.qxf", qxf(""), "has no <Mode>"],
  ["a.qxf", qxf('<Channel Name="c"><Capability Min="9" Max="1"/></Channel>'), "Min 9 is above Max 1"],
  ["a.qxf", "PK\x03\x04", "a zip archive"],
])("the fixture file %s with %j is refused", async (name, content, words) => {
  const { dmx, rig } = await theatre();
  const path = join(dirname(rig), name);
  writeFileSync(path, content);
  expect(await dmx(`profile ${path}`).done).toEqual({ exit: 2, stdout: "", stderr: expect.stringContaining(words) });
});

test("--force removes a fixture from its scenes and groups too", async () => {
  const { dmx, rig } = await theatre();
  expect(await dmx("patch remove right --force").done).toMatchObject({ exit: 0 });
  expect(readFileSync(rig, "utf8")).not.toContain("right");
});

test("a bridge refuses a Bricklet in slave mode before it listens", async () => {
  const { dmx, daemon } = await theatre();
  await tinkerforge("call dmx-bricklet Dmx set-dmx-mode dmx-mode-slave", { daemon });
  const { exit, stderr } = await dmx("bridge --artnet 1 --port 0").done;
  expect([exit, stderr]).toEqual([209, expect.stringMatching(/^[^\n]*is in slave mode[^\n]*\n$/)]);
});

test.each([
  ["groups: { All: [a] }", "taken by the group of all fixtures"],
  ["groups: { A: [a] }", "taken by a fixture"],
])("a rig with %s is refused", (line, words) => {
  expect(() => rigFrom(`fixtures: { a: { profile: rgb, address: 1 } }\n${line}`)).toThrow(words);
});

test.each(["x: 0.7, y: 0", "x: 0.7, y: 0.4"])("a calibration with a red at %s is refused", (red) => {
  const rig = readFileSync("test/samples/rig.yaml", "utf8").replace("x: 0.6944, y: 0.3028", red);
  expect(() => rigFrom(rig)).toThrow("no light has");
});

test("a colour and a channel's value are not nothing to set", async () => {
  const { dmx, levels } = await theatre();
  expect((await dmx("set bühne --color red blue=9").done).exit).toBe(0);
  expect((await levels()).slice(14, 17)).toEqual([255, 0, 9]);
});
