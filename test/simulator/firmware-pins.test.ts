// Where the firmware of the pin and character display Bricklets departs from its documentation.
import { expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

test.for([
  ["set-input-value-callback-configuration", 0, 100, false],
  ["set-all-input-value-callback-configuration", 100, false],
  ["get-edge-count", 0, false],
  ["set-edge-count-configuration", 0, 0, 100],
  ["get-edge-count-configuration", 0],
  ["set-monoflop", 1, true, 100],
  ["get-monoflop", 1],
  ["set-pwm-configuration", 1, 100, 100],
  ["set-selected-value", 4, true],
  ["set-configuration", 1, "I", true],
  ["set-status-led-config", 9],
])("an IO-4 2.0 with only channel 0 as an output refuses %s", async (request) => {
  const { call } = await powerUp("io4-v2-bricklet");
  call("set-configuration", 0, "o", false);
  expect(() => call(...request)).toThrow("invalid parameter");
});

test("an IO-4 2.0 clamps PWM and capture settings, and tells the configured value", async () => {
  const { call } = await powerUp("io4-v2-bricklet");
  call("set-configuration", 0, "o", false);
  call("set-selected-value", 0, true);
  expect(call("get-configuration", 0)).toEqual(["o", false]);
  call("set-pwm-configuration", 0, 400_000_000, 20_000);
  expect(call("get-pwm-configuration", 0)).toEqual([320_000_000, 10_000]);
  call("set-capture-input-callback-configuration", false, 1);
  expect(call("get-capture-input-callback-configuration")).toEqual([false, 20]);
});

test("an IO-4 2.0 looks at its inputs only when a period ends, until their direction changes", async () => {
  const { call, set, pass } = await powerUp("io4-v2-bricklet");
  call("set-input-value-callback-configuration", 1, 100, true);
  call("set-all-input-value-callback-configuration", 100, true);
  expect(pass(250)).toEqual([]);
  set("channel1", false);
  expect(pass(40)).toEqual([]);
  expect(pass(20)).toEqual([
    ["input-value", 1, true, false],
    ["all-input-value", [false, true, false, false], [true, false, true, true]],
  ]);
  for (const direction of "oi") call("set-configuration", 1, direction, true);
  set("channel1", true);
  expect([pass(500), call("get-input-value-callback-configuration", 1)]).toEqual([[], [0, true]]);
  expect(call("get-edge-count-configuration", 1)).toEqual([0, 0]);
});

test("an IO-4 2.0 misses a pulse between two samples of its edge counter", async () => {
  const { call, set, pass } = await powerUp("io4-v2-bricklet");
  const countAfterPulse = (lengthMs) => {
    set("channel0", false);
    pass(lengthMs);
    set("channel0", true);
    pass(200);
    return call("get-edge-count", 0, false)[0];
  };
  expect([countAfterPulse(30), countAfterPulse(100)]).toEqual([0, 1]);
});

test("an IO-16 takes capital letters, and a monoflop of 0 ms never ends", async () => {
  const { call, pass } = await powerUp("io16-bricklet");
  call("set-port-configuration", "B", 1, "O", false);
  call("set-port-monoflop", "b", 1, 1, 0);
  call("set-port-interrupt", "A", 4);
  expect([pass(1000), call("get-port", "B"), call("get-port-interrupt", "a")]).toEqual([[], [255], [4]]);
  expect(() => call("get-port", "c")).toThrow("invalid parameter");
});

test.for([
  ["a", 4, 248],
  ["b", 2, 252],
])("an IO-16 keeps one interrupt of port %s through the debounce period", async ([port, changed, levels]) => {
  const { call, set, pass } = await powerUp("io16-bricklet");
  call("set-port-interrupt", port, 7);
  const early = [0, 1, 2].flatMap((pin) => set(`${port}${pin}`, false) ?? pass(10));
  expect(early).toEqual([["interrupt", port, 1, 254]]);
  expect(pass(80)).toEqual([["interrupt", port, changed, levels]]);
});

test("the LCD's default text covers only its own length, and a counter of 0 shows nothing", async () => {
  const { call, pass, view } = await powerUp("lcd-20x4-bricklet");
  const lineAfter = (counter) => call("set-default-text-counter", counter) && pass(100) && view()[1];
  call("write-line", 0, 0, "0123456789");
  call("set-default-text", 0, "lost");
  expect([lineAfter(0), lineAfter(50)]).toEqual(["│0123456789          │", "│lost456789          │"]);
});

test.for(["lcd-16x2-bricklet", "lcd-20x4-bricklet"])("%s keeps five bits of a character's rows", async (name) => {
  const { call } = await powerUp(name);
  call("set-custom-character", 7, Array(8).fill(0xe1));
  expect(call("get-custom-character", 7)).toEqual([Array(8).fill(1)]);
  expect(() => call("write-line", 0, 20, "x")).toThrow("invalid parameter");
});
