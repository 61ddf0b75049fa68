// The refusals and delays in the firmware of clocks, readers and sensors.
import { expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

test.for([
  ["real-time-clock-bricklet", [2030, 2, 30]],
  ["real-time-clock-v2-bricklet", [2030, 3, 2]],
])("%s accepts 30 February", async ([name, date]) => {
  const { call } = await powerUp(name);
  call("set-date-time", 2030, 2, 30, 0, 0, 0, 0, 1);
  expect(call("get-date-time").slice(0, 3)).toEqual(date);
  expect(() => call("set-date-time", 2030, 2, 32, 0, 0, 0, 0, 1)).toThrow("invalid parameter");
  expect(() => call("set-alarm", -1, -1, -1, -1, -1, -1, 0)).toThrow("invalid parameter");
});

test.for([
  ["real-time-clock-bricklet", [1, 1, 0, 0, 10, -1, -1]],
  ["real-time-clock-v2-bricklet", [0, 0, 0, 0, 0, 0, -1]],
])("%s keeps its alarm's moment through a power cut, but not the interval", async ([name, alarm]) => {
  const { call, pass, cutPower } = await powerUp(name);
  call("set-alarm", -1, -1, -1, -1, -1, -1, 10);
  expect(call("get-alarm")).toEqual([1, 1, 0, 0, 10, -1, 10]);
  cutPower();
  expect([call("get-alarm"), pass(60_000).length]).toEqual([alarm, 1]);
});

test("the NFC/RFID reader refuses work for 1.1 s after it is plugged in", async () => {
  const { call, pass, cutPower } = await powerUp("nfc-rfid-bricklet");
  cutPower();
  expect([pass(1099), call("get-state")]).toEqual([[], [0, false]]);
  expect(() => call("request-tag-id", 2)).toThrow("invalid parameter");
  expect(pass(1)).toEqual([["state-changed", 128, true]]);
});

test("the NFC/RFID reader pauses after an error, and authenticates only after a Mifare request", async () => {
  const { call, pass } = await powerUp("nfc-rfid-bricklet");
  const states = (delayMs) => pass(delayMs).map(([, state]) => state);
  call("request-tag-id", 0);
  expect(states(20)).toEqual([2, 194]);
  call("request-tag-id", 2);
  expect([states(100), states(20)]).toEqual([[2], [130]]);
  expect(() => call("authenticate-mifare-classic-page", 4, 0, Array(6).fill(255))).toThrow("invalid parameter");
});

test("a write to a locked Mifare page ends as ready, with nothing written", async () => {
  const { call, set, pass } = await powerUp("nfc-rfid-bricklet");
  const outcome = (...request) => call(...request) && pass(200).at(-1)[1];
  set("tag", 0);
  outcome("request-tag-id", 0);
  expect(outcome("write-page", 4, Array(16).fill(9))).toBe(132);
  outcome("request-tag-id", 0);
  outcome("authenticate-mifare-classic-page", 4, 0, Array(6).fill(255));
  expect([outcome("request-page", 4), call("get-page")]).toEqual([133, [Array(16).fill(0)]]);
});

test("a 1-Wire conversion takes 750 ms, and a command on an empty bus is reported as fine", async () => {
  const { call, set, pass } = await powerUp("one-wire-bricklet");
  const sixteenths = () => call("write-command", 0n, 0xbe) && call("read")[0] + 256 * call("read")[0];
  call("write-command", 0n, 0x44);
  pass(749);
  expect([call("read")[0], sixteenths()]).toEqual([0, 85 * 16]);
  pass(1);
  expect(sixteenths()).toBe(23 * 16);
  set("sensors", 0);
  expect(call("write-command", 0n, 0x44)).toEqual([0]);
});

test("a thermocouple's reading stays while its circuit is open", async () => {
  const { call, set } = await powerUp("thermocouple-v2-bricklet");
  set("temperature", 5000);
  set("open-circuit", true);
  set("temperature", 9000);
  expect(call("get-temperature")).toEqual([5000]);
  set("open-circuit", false);
  expect(call("get-temperature")).toEqual([9000]);
});

test("spectra come no faster than the FFT size allows", async () => {
  const { call, pass } = await powerUp("sound-pressure-level-bricklet");
  call("set-spectrum-callback-configuration", 1);
  expect(pass(1005).length).toBe(10);
  call("set-configuration", 0, 0);
  expect(pass(1005).length).toBe(80);
});
