import { expect, test } from "vitest";
import { tinkerforge } from "../support/cli.ts";
import { powerUp } from "../support/firmware.ts";
import { startSimulator } from "../support/simulator.ts";

const readTemperatures = (camera) => Array.from({ length: 155 }, () => camera.call("get-temperature-image")[1]).flat();

test("the temperature getter gives the contrast picture until the camera is reconfigured", async () => {
  const camera = await powerUp("thermal-imaging-bricklet");
  expect(() => camera.call("get-temperature-image")).toThrow("invalid parameter");
  camera.call("set-image-transfer-config", 1);
  expect(Math.max(...readTemperatures(camera))).toBe(255);
  camera.pass(500);
  expect(Math.max(...readTemperatures(camera))).toBe(30965);
});

test("a transfer mode lasts until its picture is out", async () => {
  const camera = await powerUp("thermal-imaging-bricklet");
  camera.call("get-high-contrast-image");
  camera.call("set-image-transfer-config", 2);
  expect(camera.pass(1000)).toEqual([]);
  for (let chunk = 1; chunk < 78; chunk++) camera.call("get-high-contrast-image");
  camera.call("set-image-transfer-config", 1);
  expect(() => camera.call("get-temperature-image")).toThrow("invalid parameter");
  expect(camera.pass(1000).map(([name]) => name)).toEqual(["high-contrast-image"]);
  expect(camera.call("get-temperature-image")[0]).toBe(0);
});

test("the camera refuses an empty region, and a window that passes and reflects more than everything", async () => {
  const { call } = await powerUp("thermal-imaging-bricklet");
  const region = (corners) => () => call("set-high-contrast-config", corners, 64, [4800, 29], 2);
  const flux = (reflection) => () => call("set-flux-linear-parameters", 8192, 0, 8000, 0, 8192, 0, reflection, 0);
  for (const accepted of [region([5, 5, 5, 6]), flux(192)]) expect(accepted).not.toThrow();
  for (const refused of [region([5, 5, 6, 5]), flux(193)]) expect(refused).toThrow("invalid parameter");
});

test.each(["oled-128x64-v2-bricklet", "lcd-128x64-bricklet"])("the %s draws 21 columns", async (name) => {
  const daemon = await startSimulator([`${name}:Led`]);
  const { stderr } = await tinkerforge("display text Led", { daemon, input: "H".repeat(22) });
  expect(stderr).toContain("8 lines of 21 characters");
  await tinkerforge(`call ${name} Led write-line --expect-response 0 20 HH`, { daemon });
  expect((await tinkerforge(`call ${name} Led read-pixels 124 3 126 3`, { daemon })).stdout).toBe(
    "pixels=True,False,False\n",
  );
});

test("switching automatic drawing on shows the buffer only with the next write", async () => {
  const { call, view } = await powerUp("oled-128x64-v2-bricklet");
  call("set-display-configuration", 143, false, false);
  call("write-line", 0, 0, "one");
  call("set-display-configuration", 143, false, true);
  expect(view()[1]).not.toContain("one");
  call("write-line", 0, 4, "two");
  expect(view()[1]).toContain("one two");
});

test.each(["oled-64x48-bricklet", "oled-128x64-bricklet"])(
  "the %s bends a window and drops surplus bytes",
  async (name) => {
    const { call, view } = await powerUp(name);
    call("new-window", 0, 1, 200, 0);
    call("write", [255, 255, ...Array(62).fill(0)]);
    expect(view()[1]).toMatch(/^│⣿⠀/);
    expect(() => call("write-line", 8, 0, "x")).toThrow("invalid parameter");
  },
);
