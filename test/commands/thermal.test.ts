import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, start, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const RESULT = { exit: 0, stdout: "minimum=20.00\nmaximum=36.50\nunit=°C\n", stderr: "" };

async function camera() {
  const daemon = await startSimulator(["thermal-imaging-bricklet:Cam"]);
  const call = (words) => tinkerforge(`--no-symbolic-output call thermal-imaging-bricklet Cam ${words}`, { daemon });
  return { daemon, call, mode: async () => (await call("get-image-transfer-config")).stdout };
}

test.each([0, 1, 2, 3])("three at once get true temperatures from transfer mode %i and put it back", async (found) => {
  const { daemon, call, mode } = await camera();
  await call(`set-image-transfer-config ${found}`);
  expect(await Promise.all([1, 2, 3].map(() => tinkerforge("thermal Cam", { daemon })))).toEqual(Array(3).fill(RESULT));
  expect(await mode()).toBe(`config=${found}\n`);
});

test("a watcher goes on when the run that switched the camera ends, and then restores the mode itself", async () => {
  const { daemon, mode } = await camera();
  const first = start("thermal Cam --watch", { daemon });
  await first.stdout.until(/unit/);
  const second = start("thermal Cam --watch", { daemon });
  await second.stdout.until(/unit/);
  await first.interrupt();
  await second.stdout.until(/(unit[^u]*(um[^u]*)+){4}unit/);
  expect((await second.interrupt()).stdout).not.toContain("=-");
  expect(await mode()).toBe("config=0\n");
}, 15_000);

test("a picture that another client left half read does not block the camera", async () => {
  const { daemon, call } = await camera();
  expect((await call("get-high-contrast-image-low-level")).exit).toBe(0);
  expect(await tinkerforge("thermal Cam", { daemon })).toEqual(RESULT);
}, 15_000);

test("a .CSV holds each pixel in °C", async () => {
  const { daemon } = await camera();
  const path = join(scratchFolder(), "a.CSV");
  await tinkerforge(`thermal Cam --output ${path}`, { daemon });
  const rows = readFileSync(path, "utf8")
    .trimEnd()
    .split("\n")
    .map((line) => line.split(","));
  expect(rows.map((row) => row.length)).toEqual(Array(60).fill(80));
  expect([rows[0][0], rows[26][52], rows[59][0]]).toEqual(["22.00", "36.50", "20.00"]);
});

test.each(["a.jpg", "a", "a.png.txt"])("--output %s is refused before connecting", async (name) => {
  const { exit, stderr } = await tinkerforge(`thermal Cam --output ${join(scratchFolder(), name)}`);
  expect([exit, stderr]).toEqual([2, expect.stringContaining("must end in .png or .csv")]);
});
