import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder, start, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const RIG = `uid: Dmx
profiles:
  par: [dimmer, red, green, blue, white]
  wheel: [dimmer, { name: color, ranges: { white: 0-9, red: 10-19 } }]
fixtures:
  a: { profile: par, address: 1 }
  b: { profile: rgb, address: 6 }
  c: { profile: wheel, address: 9 }
groups:
  wash: [a, b]
`;

async function room(more = "") {
  const daemon = await startSimulator(["dmx-bricklet:Dmx", "dmx-bricklet:Two"]);
  const path = join(scratchFolder(), "rig.yaml");
  writeFileSync(path, RIG + more);
  const options = { daemon, env: { TINKERFORGE_RIG: path } };
  const dmx = (line) => tinkerforge(`dmx ${line}`, options);
  const levels = async (count = 10) =>
    (await dmx("channels")).stdout
      .match(/(?<==)\d+/g)
      .slice(0, count)
      .join();
  return { daemon, path, options, dmx, levels };
}

test.for([
  ["1-3=10,20,30", "10,20,30"],
  ["1-3=10%,0,+5", "26,0,5"],
  ["1-2=10,0", "10,0,0"],
  ["1-2=50,5%", "129,129,0"],
  ["1-3=7,0", "7,7,7"],
])("channels %s gives %s", async ([word, expected]) => {
  const { dmx, levels } = await room();
  await dmx(`channels ${word}`);
  expect(await levels(3)).toBe(expected);
});

test("a list of the wrong length is refused", async () => {
  expect(await tinkerforge("dmx channels 1-3=1,2")).toMatchObject({
    exit: 2,
    stderr: expect.stringContaining("2 levels for 3"),
  });
});

test("set --dry-run prints what set would send, without a daemon", async () => {
  const { options } = await room();
  const result = await tinkerforge("dmx set b --color orange --dry-run", { env: options.env });
  expect(result).toEqual({ exit: 0, stdout: "6=255\n7=165\n8=0\n", stderr: "" });
});

test("batch gives each dmx line one answer, and sees what a line has saved", async () => {
  const { options } = await room();
  const lines = [
    "set b --color red",
    "scene save one b",
    "channels 6-8=1,2,3",
    "get b",
    "scene recall one",
    "get b",
    "monitor",
  ];
  const input = lines.map((line) => `dmx ${line}\n`).join("");
  const { stdout } = await tinkerforge("batch", { ...options, input });
  expect(stdout).toMatch(
    /^\n\n\nfixture=b\tred=1\tgreen=2\tblue=3\n\nfixture=b\tred=255\tgreen=0\tblue=0\nerror 2: .*\n$/,
  );
});

describe("a scene", () => {
  test.for([
    ["wash: { color: red, dimmer: 20% }", "set wash --color red --dimmer 20%"],
    ["a: { Colour: '#00ff00' }", "set a --color green"],
    ["b: { dimmer: 50%, kelvin: 3000K }", "set b --kelvin 3000 --dimmer 50%"],
    ["all: { color: red }", "set all --color red"],
    ["wash: { blue: 9 }", "set wash blue=9"],
    ["c: { color: red, dimmer: 7 }", "set c color=red dimmer=7"],
  ])("with %s does what %s does", async ([part, line]) => {
    const stored = await room(`scenes:\n  s:\n    ${part}\n`);
    const typed = await room();
    expect([(await stored.dmx("scene recall s")).exit, (await typed.dmx(line)).exit]).toEqual([0, 0]);
    expect(await stored.levels()).toBe(await typed.levels());
    expect(await stored.levels()).toMatch(/[1-9]/);
  });

  test.for([
    ["a: { color: rde }", "scenes.s.a.color: 'rde' is not a colour"],
    ["a: { color: red, kelvin: 3000 }", "only one of color and kelvin"],
    ["wash: { pan: 1 }", "scenes.s.wash.pan: unknown channel"],
  ])("with %s is refused", async ([part, cause]) => {
    const { dmx } = await room(`scenes:\n  s:\n    ${part}\n`);
    expect(await dmx("scene recall s")).toMatchObject({ exit: 2, stderr: expect.stringContaining(cause) });
  });

  test("that is saved again names the fixtures that it drops", async () => {
    const { dmx } = await room("scenes:\n  s: { wash: { color: red }, c: { dimmer: 1 } }\n");
    expect((await dmx("scene save s a")).stderr).toContain("no longer sets b, c");
  });

  test("for a group does not keep a member from being removed", async () => {
    const { dmx, path } = await room("scenes:\n  s: { wash: { color: red } }\n");
    expect([(await dmx("patch remove b")).exit, readFileSync(path, "utf8")]).toEqual([
      0,
      expect.stringContaining("s: { wash"),
    ]);
  });
});

describe("sequences", () => {
  const blink = (hold) => `scenes: { on: { b: { red: 255 } }, off: { b: { red: 0 } } }
sequences: { blink: [{ scene: on, hold: ${hold} }, { scene: off, hold: ${hold} }] }\n`;

  test("--repeat plays that many times", async () => {
    const { dmx, daemon } = await room(blink("10ms"));
    let writes = 0;
    daemon.device("Dmx").on("call", (name) => name === "write-frame" && writes++);
    expect([(await dmx("play blink --repeat 3")).exit, writes]).toEqual([0, 6]);
  });

  test("--repeat can make a strobe", async () => {
    const { dmx } = await room(blink("10ms"));
    expect(await dmx("play blink --repeat 4")).toMatchObject({
      exit: 209,
      stderr: expect.stringContaining("is a strobe"),
    });
  });

  test("stop ends a sequence and a fade, and leaves the levels", async () => {
    const { dmx, daemon, options, levels } = await room(blink("1h"));
    const running = ["play blink", "channels 1=255 --fade 10s"].map((line) => start(`dmx ${line}`, options).done);
    await new Promise((resolve) => daemon.device("Dmx").on("output", (frame) => frame[0] && frame[5] && resolve()));
    await dmx("stop");
    for (const result of await Promise.all(running)) {
      expect(result).toMatchObject({ exit: 1, stderr: expect.stringContaining("stopped by 'dmx stop'") });
    }
    expect(await levels(6)).toMatch(/^[1-9]\d?,0,0,0,0,255$/);
  });
});

test.for(["rig.yaml", "rig.json"])("patch add --uid records the UID in a new %s", async (name) => {
  const { daemon } = await room();
  const dmx = (line) => tinkerforge(`dmx --rig ${join(folder, name)} ${line}`, { daemon });
  const folder = scratchFolder();
  expect((await dmx("patch add can rgb 1 --uid Two")).stderr).toBe("");
  await dmx("set can --color red");
  expect((await dmx("--uid Two channels")).stdout).toMatch(/^1=255/);
  expect((await dmx("patch add more rgb --uid Dmx")).stderr).toContain("only in a new rig");
});

test.for([
  "fixtures:\n  uid:\n    profile: rgb\n  port: { address: 1 }\n  host:\n    profile: nope\nuid: Two\n",
  "scenes:\n  s:\n    a:\n      port: 5\nfixtures: [\nuid: Two\n",
  '{\n  "scenes": { "s": { "a": {\n  "port": 5 } } },\n  "uid": "Two",\n  "fixtures": {\n',
])("blackout --all takes only the top level of the broken rig %j", async (text) => {
  const { dmx, path, daemon } = await room();
  await dmx("--uid Two channels 1=9");
  writeFileSync(
    path,
    `${text}`.replace(/^(\{\n)?/, (brace) => `${brace}"port": ${daemon.port}${brace && ","}\n`),
  );
  const env = { TINKERFORGE_RIG: path, TINKERFORGE_PORT: undefined };
  expect((await tinkerforge("dmx blackout --all", { daemon, env })).exit).toBe(0);
  expect((await tinkerforge("dmx --uid Two channels", { daemon })).stdout).toMatch(/^1=0\n/);
});

test("a doubt is told by patch add and profile --roles, with the line that settles it, and not by set", async () => {
  const { dmx, path } = await room();
  writeFileSync(path, "uid: Dmx\nprofiles: { odd: [red, green, blue, spin cw] }\n");
  const doubt = expect.stringContaining("roles: { spin-cw: <role> }");
  expect([(await dmx("patch add x odd")).stderr, (await dmx("profile x --roles")).stderr]).toEqual([doubt, doubt]);
  expect(await dmx("set x --color white --dry-run")).toMatchObject({ stdout: "1=255\n2=255\n3=255\n", stderr: "" });
  await dmx("channels 4=9");
  expect((await dmx("blackout")).stderr).toContain("spin-cw is unknown");
});

test("a colour reaches each lamp that has a wheel of its own, and an unknown channel in its way is named", async () => {
  const { dmx, path } = await room();
  const wheel = (name) => `{ name: ${name}, ranges: { blackout: 0-9, red: 10-19, blue: 20-29 } }`;
  const odd = "{ name: gizmo, ranges: { rest: 0-9, auto chase: 10-255 } }";
  writeFileSync(
    path,
    `uid: Dmx\nprofiles: { p: [${wheel("color 1")}, ${wheel("color 2")}, ${odd}] }\nfixtures: { x: { profile: p, address: 1 } }`,
  );
  await dmx("channels 3=50");
  expect((await dmx("set x --color blue")).stderr).toContain("may run a program: the meaning of its gizmo");
  expect((await dmx("channels")).stdout).toMatch(/^1=24\n2=24\n3=50\n/);
});

test("a scene can be deleted unless a sequence plays it", async () => {
  const path = join(scratchFolder(), "rig.yaml");
  writeFileSync(path, "scenes: { played: {}, spare: {} }\nsequences: { show: [played] }\n");
  const remove = (name) => tinkerforge(`dmx --rig ${path} scene delete ${name}`);
  expect(await remove("played")).toMatchObject({ exit: 2, stderr: expect.stringContaining("'show' plays this scene") });
  expect(await remove("spare")).toMatchObject({ exit: 0 });
  expect((await tinkerforge(`dmx --rig ${path} scene list`)).stdout).toBe("scene=played\nsequence=show\n");
});
