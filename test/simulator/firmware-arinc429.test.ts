// What firmware 2.4.1 of the ARINC429 Bricklet refuses, and where it departs from its documentation.
import { expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

const TX = 0;
const TX1 = 1;
const RX1 = 33;

test.for([
  ["set-heartbeat-callback-configuration", TX1, true, false, 60_001],
  ["set-rx-callback-configuration", RX1, false, false, 9],
  ["set-rx-callback-configuration", RX1, true, false, 60_001],
  ["set-channel-mode", RX1, 2],
  ["set-schedule-entry", TX1, 0, 5, 0, 251],
  ["set-schedule-entry", TX1, 0, 1, 256, 0],
  ["set-schedule-entry", TX1, 0, 3, 1000, 0],
  ["set-schedule-entry", TX1, 0, 7, 256, 0],
  ["set-schedule-entry", TX1, 0, 8, 1024, 0],
  ["get-schedule-entry", TX, 0],
])("%s refuses a bad argument (case %#)", async (request) => {
  const { call } = await powerUp("arinc429-bricklet");
  expect(() => call(...request)).toThrow("invalid parameter");
});

test("restart brings back automatic parity, low speed and a timeout of 1 s", async () => {
  const { call } = await powerUp("arinc429-bricklet");
  call("set-channel-configuration", RX1, 0, 0);
  call("set-rx-callback-configuration", RX1, true, true, 50);
  call("set-rx-standard-filters", RX1);
  call("restart");
  expect(call("get-channel-configuration", RX1)).toEqual([1, 1]);
  expect(call("get-rx-callback-configuration", RX1)).toEqual([false, false, 1000]);
  expect([call("get-capabilities")[3], call("get-rx-filter", RX1, 3, 0)]).toEqual([[0, 0], [true]]);
});

test("the transmitter's heartbeat takes at least 100 ms, and is numbered from 0", async () => {
  const { call, pass } = await powerUp("arinc429-bricklet");
  call("set-heartbeat-callback-configuration", TX1, true, false, 1);
  expect(pass(250).map(([, , , sequence]) => sequence)).toEqual([0, 1]);
});

test("a frame's age is the gap before it, and only a repeated frame times out", async () => {
  const { call, pass } = await powerUp("arinc429-bricklet");
  for (const channel of [TX1, RX1]) call("set-channel-mode", channel, 1);
  call("set-rx-filter", RX1, 3, 4);
  const readAfter = (delayMs) => pass(delayMs) && call("read-frame", RX1, 3, 0);
  expect(readAfter(0)).toEqual([false, 0, 0]);
  call("write-frame-direct", TX1, 3);
  expect(readAfter(2000)).toEqual([true, 3, 0xfffc]);
  call("write-frame-direct", TX1, 3);
  expect([readAfter(500), readAfter(600)]).toEqual([
    [true, 3, 2000],
    [true, 3, 1000],
  ]);
});

test("a jump's dwell time is spent at the return", async () => {
  const { call, pass } = await powerUp("arinc429-bricklet");
  call("set-schedule-entry", TX1, 0, 3, 10, 200);
  call("set-schedule-entry", TX1, 1, 1, 42, 0);
  call("set-schedule-entry", TX1, 2, 2, 0, 0);
  call("set-schedule-entry", TX1, 10, 4, 0, 0);
  call("set-channel-mode", TX1, 2);
  expect([pass(190), pass(20).map((message) => message.at(-1))]).toEqual([[], [42]]);
});
