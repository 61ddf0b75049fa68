// What the models do over time, on a fake clock. Their main jobs are in the golden transcripts.
import { expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

test("IO-16 interrupts keep to the debounce period, and edges to theirs", async () => {
  const { call, set, pass } = await powerUp("io16-bricklet");
  call("set-port-interrupt", "a", 1);
  set("a0", false);
  expect(pass(10)).toEqual([["interrupt", "a", 1, 254]]);
  for (const level of [true, false, true]) set("a0", level);
  expect([pass(80), pass(20)]).toEqual([[], [["interrupt", "a", 1, 255]]]);
  expect(call("get-edge-count", 0, false)).toEqual([0]);
  for (const level of [false, true]) {
    set("a0", level);
    pass(100);
  }
  expect(call("get-edge-count", 0, false)).toEqual([1]);
});

test("setting an IO-4 output ends its monoflop, and an input ignores the value", async () => {
  const { call, pass } = await powerUp("io4-v2-bricklet");
  call("set-configuration", 0, "o", false);
  call("set-monoflop", 0, true, 1000);
  pass(400);
  expect(call("get-monoflop", 0)).toEqual([true, 1000, 600]);
  call("set-value", [true, false, false, false]);
  expect([pass(2000), call("get-value")]).toEqual([[], [[true, true, true, true]]]);
});

test("a callback that waits for a change comes at once when its period is already over", async () => {
  const { call, set, pass } = await powerUp("temperature-v2-bricklet");
  set("temperature", 100);
  call("set-temperature-callback-configuration", 100, true, "x", 0, 0);
  expect(pass(550)).toEqual([["temperature", 100]]);
  set("temperature", 101);
  expect([pass(0), call("get-chip-temperature")]).toEqual([[["temperature", 101]], [23]]);
});

test("an alarm rings once for each match, and then at its interval", async () => {
  const { call, pass } = await powerUp("real-time-clock-v2-bricklet");
  const rings = (delayMs) => pass(delayMs).map(([, , , , hour, minute, second]) => `${hour}:${minute}:${second}`);
  call("set-date-time", 2030, 1, 1, 7, 29, 0, 0, 2);
  call("set-alarm", -1, -1, 7, 30, -1, -1, -1);
  expect(rings(600_000)).toEqual(["7:30:0"]);
  call("set-alarm", -1, -1, 7, 40, -1, -1, 300);
  expect(rings(700_000)).toEqual(["7:40:0", "7:45:0", "7:50:0"]);
  call("set-alarm", -1, -1, -1, -1, -1, -1, 23);
  expect(rings(50_000)).toEqual(["7:51:3", "7:51:26"]);
});

test("a Mifare Classic page needs its key, and an error loses the selection", async () => {
  const { call, set, pass } = await powerUp("nfc-rfid-bricklet");
  const outcome = (...request) => call(...request) && pass(200).at(-1)[1];
  set("tag", 0);
  expect([
    outcome("request-tag-id", 0),
    outcome("request-page", 4),
    outcome("authenticate-mifare-classic-page", 4, 0, Array(6).fill(255)),
  ]).toEqual([130, 197, 195]);
  expect([
    outcome("request-tag-id", 0),
    outcome("authenticate-mifare-classic-page", 4, 0, Array(6).fill(255)),
    outcome("request-page", 5),
  ]).toEqual([130, 131, 133]);
  set("tag", 255);
  expect(outcome("request-tag-id", 0)).toBe(194);
});

test("a 1-Wire sensor reads 85 °C before its first conversion, with a valid checksum", async () => {
  const { call, set } = await powerUp("one-wire-bricklet");
  call("write-command", 0n, 0xbe);
  expect(Array.from({ length: 9 }, () => call("read")[0])).toEqual([
    0x50, 0x05, 0x4b, 0x46, 0x7f, 0xff, 0x0c, 0x10, 0x1c,
  ]);
  set("sensors", 0);
  expect(call("reset-bus")).toEqual([2]);
});

test("ARINC429 sends a single frame once, and counts a parity error", async () => {
  const { call, set, pass } = await powerUp("arinc429-bricklet");
  for (const channel of [0, 32]) call("set-channel-configuration", channel, 1, 0);
  call("set-channel-mode", 33, 1);
  call("set-rx-filter", 33, 3, 0);
  call("set-rx-callback-configuration", 33, true, false, 100);
  call("write-frame-scheduled", 0, 7, 3);
  call("set-schedule-entry", 0, 0, 6, 7, 10);
  call("set-channel-mode", 0, 2);
  expect(pass(500).map(([, , status, , , frame]) => [status, frame])).toEqual([[0, 3]]);
  set("rx1", 3);
  call("set-heartbeat-callback-configuration", 33, true, true, 100);
  expect(pass(500).map((heartbeat) => heartbeat.slice(-2))).toEqual([[1, 1]]);
});
