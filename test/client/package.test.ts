// The packed package, used from a project elsewhere.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { scratchFolder, startProgram } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const MISTAKES = `
import { connect } from "tinkerforge-cli";
const stack = await connect();
const dmx = await stack.device("dmx-bricklet");
// @ts-expect-error
await stack.device("dmx-briklet");
// @ts-expect-error
await dmx.getTemperature();
// @ts-expect-error
await dmx.setDmxMode("boss");
// @ts-expect-error
await dmx.setFrameDuration("25");
// @ts-expect-error
dmx.callbacks("temperature");
// @ts-expect-error
const small: number = (await (await stack.device("industrial-counter-bricklet")).getCounter(0)).counter;
`;
const EXPORTS = `
const before = process.eventNames();
const names = [await import("tinkerforge-cli"), await import("tinkerforge-cli/simulator")].map(Object.keys);
console.log(JSON.stringify([names, process.eventNames().filter((name) => !before.includes(name))]));
`;

test("the manual's examples compile and run, mistakes do not compile, and nothing else is exported", async () => {
  const cwd = scratchFolder();
  const installed = join(cwd, "node_modules/tinkerforge-cli");
  mkdirSync(installed, { recursive: true });
  // A copy without scripts, since some versions of npm would build again under the other tests' feet.
  const copy = scratchFolder();
  cpSync("dist", join(copy, "dist"), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify({ ...manifest, scripts: {} }));
  const tarball = execFileSync("npm", ["pack", "--silent", "--pack-destination", cwd], { cwd: copy, encoding: "utf8" });
  execFileSync("tar", ["-xzf", join(cwd, tarball.trim()), "-C", installed, "--strip-components=1"]);
  const examples = [...readFileSync("docs/library.md", "utf8").matchAll(/^```ts\n(.*?)^```/gms)].map(
    ([, code]) => code,
  );
  const files = Object.entries({ ...examples, mistakes: MISTAKES }).map(([name, code]) => {
    writeFileSync(join(cwd, `${name}.mts`), code);
    return `${name}.mts`;
  });
  const compiler = [resolve("node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "--target", "es2022"];
  expect(await startProgram([...compiler, ...files], { cwd }).done).toMatchObject({ exit: 0, stdout: "" });

  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  writeFileSync(join(cwd, "exports.mjs"), EXPORTS);
  const runs = await Promise.all(
    [...examples.keys(), "exports"].map(
      (name) => startProgram([process.execPath, `${name}.mjs`], { cwd, daemon }).done,
    ),
  );
  expect(runs).toEqual(
    [
      "",
      expect.stringMatching(/^(2\d(\.\d+)? °C\n)+$/),
      expect.stringMatching(/31.5 degrees.*\[ 255, 128, 0 \]/),
      '[[["TinkerforgeError","connect"],["simulate"]],[]]\n',
    ].map((stdout) => ({ exit: 0, stdout, stderr: "" })),
  );
}, 60_000);
