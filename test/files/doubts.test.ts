import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { encodingDoubt } from "../../cli/files/encoding.ts";
import { scratchFolder, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const RIG = "fixtures:\n  a: { profile: dimmer, address: 1 }\n";

function saved(name, content) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content, "latin1");
  return path;
}

test.each([
  "Gr\xf6\xdfe",
  "B\xfchne 21 \xb0C",
  "l\x92\xe9t\xe9 \x96 \x84so\x93",
  "5 \xb5s, 3 \x80, m\xb2",
  "\xbb\xdcbung\xab",
])("%j is believable as Windows-1252", (text) => expect(encodingDoubt(Buffer.from(text, "latin1"))).toBeUndefined());

test.each([
  ["GBK", "name: \xb5\xc6"],
  ["Windows-1251", "name: \xf1\xe2\xe5\xf2"],
  ["code page 850", "B\x81hne"],
  ["code page 850", "K\x94nig"],
])("text in %s is doubted", (_, text) => expect(encodingDoubt(Buffer.from(text, "latin1"))).toMatch(/is not UTF-8/));

test.each([
  ["rig", (path) => `dmx --rig ${path} patch list`, RIG],
  ["scenario", (path) => `simulate --scenario ${path} -- true`, "devices: []\n"],
  ["cmdline file", (path) => `mqtt --cmdline-file ${path} --ipcon-timeout x`, ""],
])("a %s in another code page gets a warning", async (_, line, content) => {
  const path = saved("file.yaml", `${content}# \xf1\xe2\xe5\xf2\n`);
  expect((await tinkerforge(line(path))).stderr).toContain(`${path} is not UTF-8, and as Windows-1252 it has 'ñâåò'`);
});

test.each([
  "dmx channels 1=10 --fade 1,200",
  "dmx channels 1=10 --fade 1,200s",
  "dmx channels 1=12,500%",
  "read --every 1,000",
])("%s is refused", async (line) => {
  const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
  expect(await tinkerforge(line, { daemon })).toMatchObject({ exit: 2, stderr: expect.stringMatching(/thousands or/) });
});

test("a stored 1,200 keeps its meaning, with a warning", async () => {
  const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
  const rig = saved("rig.yaml", `${RIG}scenes:\n  low:\n    a:\n      dimmer: 50,200%\n`);
  const { exit, stderr } = await tinkerforge(`dmx --rig ${rig} scene recall low`, { daemon });
  expect([exit, stderr]).toEqual([0, expect.stringMatching(/6: 50,200 is read as 50.2;/)]);
  expect((await tinkerforge("dmx channels", { daemon })).stdout).toContain("1=128\n");
});

test.each([
  ["an empty file", (path) => writeFileSync(path, "\n")],
  ["a link to a file that does not exist yet", (path) => symlinkSync("real.json", path)],
])("a .json rig that is %s gets JSON", async (_, prepare) => {
  const path = join(scratchFolder(), "rig.json");
  prepare(path);
  await tinkerforge(`dmx --rig ${path} patch add a dimmer 1`);
  expect(JSON.parse(readFileSync(path, "utf8")).fixtures.a).toMatchObject({ profile: "dimmer" });
});

test.each([
  ["log.csv", "read Tmp --output"],
  ["now.prom", "read Tmp --output"],
  ["picture.png", "thermal Cam --output"],
])("%s is written through a dangling link", async (name, line) => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp", "thermal-imaging-bricklet:Cam"]);
  const folder = scratchFolder();
  symlinkSync("target", join(folder, name));
  expect(await tinkerforge(`${line} ${join(folder, name)}`, { daemon })).toMatchObject({ exit: 0 });
  expect(readFileSync(join(folder, "target")).length).toBeGreaterThan(0);
});
