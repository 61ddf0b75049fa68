import { readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { scratchFolder, startBuilt, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const SPY = `
const fs = require("node:fs");
const read = fs.readFileSync;
const files = [];
// From Node 22 on, this loads modules of Node's own choice to find the cache's folder.
require("node:module").enableCompileCache?.();
const before = new Set(process.moduleLoadList);
fs.readFileSync = (file, ...rest) => (files.push(String(file)), read(file, ...rest));
process.on("exit", () => fs.writeSync(2, JSON.stringify({ files, builtins: process.moduleLoadList.filter((name) => !before.has(name)) })));
`;
const GETTER = "call temperature-v2-bricklet Tmp get-temperature";

test("a plain call loads the launcher, one small bundle and one table, and no library", async () => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  const spy = join(scratchFolder(), "spy.cjs");
  writeFileSync(spy, SPY);
  const { stdout, stderr } = await startBuilt(GETTER, { daemon, env: { NODE_OPTIONS: `--require ${spy}` } }).done;
  const { files, builtins } = JSON.parse(stderr);
  expect(stdout).toBe("temperature=2300\n");
  expect(files.filter((file) => file.endsWith(".cjs")).map((file) => basename(file))).toEqual([
    "tinkerforge.cjs",
    "main.cjs",
    "temperature-v2-bricklet.cjs",
  ]);
  expect(builtins.filter((name) => /^NativeModule (crypto|child_process|tty|dns|os|v8)$/.test(name))).toEqual([]);
  expect(readFileSync("dist/lib/main.cjs").length).toBeLessThan(64 * 1024);
});

test("localhost reaches a daemon that listens on IPv4 only", async () => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  expect((await tinkerforge(`--host localhost ${GETTER}`, { daemon })).stdout).toBe("temperature=2300\n");
});

test("--version prints the package's version", async () => {
  expect((await tinkerforge("--version")).stdout).toBe(`${manifest.version}\n`);
});

test("help and errors are coloured on a terminal unless NO_COLOR is set; results never are", async () => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  const screen = { columns: 80, rows: 24 };
  expect((await tinkerforge("--help", { screen })).stdout).toContain("\x1b[");
  expect((await tinkerforge("nope", { screen })).stderr).toContain("\x1b[");
  expect((await tinkerforge("nope", { screen, env: { NO_COLOR: "1" } })).stderr).not.toContain("\x1b[");
  expect((await tinkerforge(GETTER, { screen, daemon })).stdout).toBe("temperature=2300\n");
});
