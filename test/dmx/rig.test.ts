import { chmodSync, lstatSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder, tinkerforge } from "../support/cli.ts";
import { rigFrom } from "./support.ts";

const SAMPLE = readFileSync("test/samples/rig.yaml", "utf8");
const summary = ({ fixtures, scenes }) => [
  fixtures.map(({ name, address, profile, calibration }) => [name, address, profile.name, calibration]),
  scenes.length,
];
const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test.each([
  ["a BOM and CRLF", `\ufeff${SAMPLE.replaceAll("\n", "\r\n")}`],
  ["UTF-16 LE", utf16(SAMPLE)],
  ["UTF-16 BE", utf16(SAMPLE).swap16()],
  ["Windows-1252", Buffer.from(SAMPLE, "latin1")],
  [
    "capitals",
    SAMPLE.replace(/\b(version|fixtures|profile|address|calibration|intensity|x|flood-rgb-7ch|scene|fade)\b/g, (word) =>
      word.toUpperCase(),
    ),
  ],
  ["no-break spaces", SAMPLE.replaceAll("  ", "\u00a0 ")],
  [
    "addresses as displays show them",
    SAMPLE.replace("address: 1", "address: d001").replace("address: 8", "address: 008"),
  ],
  ["a decimal comma", SAMPLE.replace("0.45", '"0,45"')],
])("a rig with %s reads like a clean one", (_name, content) => {
  expect(summary(rigFrom(content))).toEqual(summary(rigFrom(SAMPLE)));
});

test("Windows-1252 is not taken for Latin-1, and a UID is not taken for a number", () => {
  const rig = rigFrom(Buffer.from("uid: 6e4\nfixtures: { \x8aara: { profile: rgb, address: 1 } }", "latin1"));
  expect([rig.fixtures[0].name, rig.address]).toEqual(["Šara", 17577]);
});

const bomb = [
  "a0: &a0 [x, x, x, x, x, x, x, x, x]",
  ...Array.from({ length: 9 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`),
].join("\n");

test.each([
  [SAMPLE.replace("address: 8", "address: 7"), "rig.yaml:11: fixtures.spot.address: channels 7-13 overlap right (1-7)"],
  [SAMPLE.replace("A015", "511"), "rig.yaml:12: fixtures.bühne.address: channels 511-513 run past 512"],
  [
    SAMPLE.replace("address: 1", "adress: 1"),
    "rig.yaml:6: fixtures.right.adress: unknown key 'adress'; did you mean address?",
  ],
  [SAMPLE.replace("    address: 1\n", ""), "rig.yaml:4: fixtures.right.address: is missing"],
  [SAMPLE.replace("version: 1", "version: 2\nnews: 1"), "rig.yaml:2: version: 2 is newer than this release reads"],
  [
    SAMPLE.replace("0.1474, y: 0.0458", "0.1356, y: 0.6893"),
    "rig.yaml:7: fixtures.right.calibration: it is degenerate",
  ],
  [
    SAMPLE.replace("intensity: 1 ", "luminance: 1 "),
    "rig.yaml:7: fixtures.right.calibration: give all three colours an intensity",
  ],
  [
    SAMPLE.replace("intensity: 1 ", "intensity: 0 "),
    "rig.yaml:10: fixtures.right.calibration.blue.intensity: must be above 0",
  ],
  [SAMPLE.replace("  bühne:", "  SPOT:"), "rig.yaml:12: the key 'SPOT' is there twice"],
  [SAMPLE.replace("[right, spot]", "[right, sopt]"), "rig.yaml:14: groups.front.1: unknown fixture 'sopt'"],
  [SAMPLE.replace("scene: warm", "scene: hot"), "rig.yaml:23: sequences.dusk.1: unknown scene 'hot'"],
  [
    SAMPLE.replace("profile: rgb,", "profile: gone.json,"),
    "rig.yaml:12: fixtures.bühne.profile: cannot read gone.json",
  ],
  [SAMPLE.replace("    address: 1", "\taddress: 1"), "rig.yaml:6: "],
  ["- 1", "rig.yaml:1: must have keys such as"],
  ["profiles: { a: [{ name: mode, ranges: { x: 0-9, y: 9-20 } }] }", "the ranges x and y of mode overlap"],
  [bomb, "aliases expand to more than"],
])("refusal %#: names file, line and cause", (content, message) => {
  expect(() => rigFrom(content)).toThrow(message);
});

test("a list of names is a profile: roles, fine channels, unused slots and repeats follow from it", () => {
  const [profile] = rigFrom(
    "profiles: { head: [Master Dimmer, R, Warm White, pan, '-', pan fine, strobe, program, program] }",
  ).profiles;
  expect(profile.channels().map(({ name, role, offsets }) => `${name} ${role} ${offsets}`)).toEqual([
    "master-dimmer dimmer 0",
    "r red 1",
    "warm-white warm-white 2",
    "pan level 3,5",
    "strobe shutter 6",
    "program program 7",
    "program-2 program 8",
  ]);
});

describe("editing", () => {
  function rigFile(content, name = "rig.yaml") {
    const path = join(scratchFolder(), name);
    writeFileSync(path, content);
    return { path, dmx: (line) => tinkerforge(`dmx --rig ${path} ${line}`) };
  }

  test("adding and removing a fixture gives back the very same bytes", async () => {
    for (const content of [Buffer.from(SAMPLE), utf16(SAMPLE.replaceAll("\n", "\r\n"))]) {
      const { path, dmx } = rigFile(content);
      await dmx("patch add extra rgb");
      expect(rigFrom(readFileSync(path)).fixtures.at(-1)).toMatchObject({ name: "extra", address: 18 });
      await dmx("patch remove extra");
      expect(readFileSync(path).toString("latin1")).toBe(content.toString("latin1"));
    }
  });

  test("JSON stays JSON, a link stays a link, and the mode is kept", async () => {
    const { path } = rigFile('{"version": 1, "uid": "123"}', "rig.json");
    chmodSync(path, 0o640);
    symlinkSync(path, `${path}.link`);
    await tinkerforge(`dmx --rig ${path}.link patch add a rgb`);
    expect(JSON.parse(readFileSync(path, "utf8"))).toEqual({
      version: 1,
      uid: "123",
      fixtures: { a: { profile: "rgb", address: 1 } },
    });
    expect([lstatSync(`${path}.link`).isSymbolicLink(), statSync(path).mode & 0o777]).toEqual([true, 0o640]);
  });

  test("a file of only comments keeps them, and awkward names stay names", async () => {
    const { path, dmx } = rigFile("# My lights\n");
    const names = ["a:#b", "*star", "null", "__proto__"];
    for (const name of names) expect((await dmx(`patch add ${name} rgb`)).stderr).toBe("");
    expect(rigFrom(readFileSync(path)).fixtures.map(({ name }) => name)).toEqual(names);
    expect(readFileSync(path, "utf8")).toContain("# My lights");
  });

  test("edits at the same moment all land", async () => {
    const { path, dmx } = rigFile(SAMPLE);
    await Promise.all([..."abcdefgh"].map((name) => dmx(`patch add ${name} dimmer`)));
    expect(rigFrom(readFileSync(path)).fixtures).toHaveLength(11);
  });

  test.each([
    ["version: 9\n", 2],
    [`# ${"x".repeat(2 ** 22)}`, 24],
  ])("a rig that is refused is not overwritten (%#)", async (content, exit) => {
    const { path, dmx } = rigFile(content);
    expect([(await dmx("patch add a rgb")).exit, readFileSync(path, "utf8") === content]).toEqual([exit, true]);
  });
});
