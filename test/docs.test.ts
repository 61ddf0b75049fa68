// The examples of the manual, run as they are printed.
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadSpecs } from "../generator/load-specs.ts";
import { pathWithCommand, scratchFolder, startProgram } from "./support/cli.ts";

const PAGES = ["docs", "man"].flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name)),
);

function blocks(page, language) {
  return [...readFileSync(page, "utf8").matchAll(new RegExp(`^\`\`\`(?:${language})\n(.*?)^\`\`\``, "gms"))].map(
    ([, text]) => text,
  );
}

function inSimulator(script, cwd = scratchFolder(), ...options) {
  writeFileSync(join(cwd, "script"), script);
  const { child, done } = startProgram(["tinkerforge", "simulate", ...options, "--", "bash", "-e", "script"], {
    cwd,
    env: { PATH: pathWithCommand() },
  });
  child.stdin.end();
  return done;
}

const PAGES_WITH_SCRIPTS = PAGES.filter((page) => blocks(page, "sh|bash").length > 0);

test.for(PAGES_WITH_SCRIPTS)("the scripts of %s run", { timeout: 90_000 }, async (page) => {
  const { exit, stderr } = await inSimulator(blocks(page, "sh|bash").join(""));
  expect(exit, stderr).toBe(0);
});

test("the example rig plays, and gives the colour that the guide shows", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "rig.yaml"), blocks("man/tinkerforge-rig.md", "yaml")[0]);
  const [command, ...output] = blocks("docs/lighting.md", "console")[0].slice(2).split("\n");
  expect(await inSimulator(`tinkerforge dmx play dusk\n${command}`, cwd)).toEqual({
    exit: 0,
    stdout: output.join("\n"),
    stderr: "",
  });
});

test("the example scenario loads", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "s.yaml"), blocks("docs/simulator.md", "yaml")[0]);
  const { stdout } = await inSimulator(
    "tinkerforge call lcd-20x4-bricklet @d is-button-pressed 0",
    cwd,
    "--scenario",
    "s.yaml",
  );
  expect(stdout).toBe("pressed=false\n");
});

test("the example device spec is valid", () => {
  const folder = scratchFolder();
  cpSync("device-specs/shared", join(folder, "shared"), { recursive: true });
  writeFileSync(join(folder, "rain-bricklet.json"), blocks("docs/adding-a-device.md", "json")[0]);
  expect(loadSpecs(folder)[0].functions.map(({ name }) => name)).toContain("get-rainfall");
});

test("the tour of npm start runs to its end", async () => {
  const { exit, stdout, stderr } = await startProgram(["npm", "start"]).done;
  expect([exit, stderr]).toEqual([0, ""]);
  expect(stdout).toMatch(
    /Dmx dmx-bricklet.*Tmp.temperature +23.00 °C.*OK.*frame=255,128,0.*temperature=2\d{3}.*rgb=182,255,99.*blackout/s,
  );
});

function anchorsOf(page) {
  const headings = readFileSync(page, "utf8").match(/^#+ .+/gm);
  return headings.map((heading) =>
    heading
      .replace(/^#+ |[^\w -]/g, "")
      .replaceAll(" ", "-")
      .toLowerCase(),
  );
}

test.each(["README.md", "CONTRIBUTING.md", ...PAGES])("the links of %s lead somewhere", (page) => {
  const links = [...readFileSync(page, "utf8").matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)];
  const isBroken = ([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  };
  expect(links.filter(isBroken).map(([link]) => link)).toEqual([]);
});
