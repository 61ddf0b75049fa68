import { expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

test.for([
  ["solid-state-relay-bricklet", []],
  ["solid-state-relay-v2-bricklet", []],
  ["dual-relay-bricklet", [2]],
  ["industrial-dual-relay-bricklet", [1]],
  ["industrial-dual-ac-relay-bricklet", [0]],
  ["industrial-quad-relay-v2-bricklet", [3]],
  ["industrial-digital-out-4-v2-bricklet", [2]],
])("a monoflop of %s counts down and flips back", async ([name, channel]) => {
  const { call, pass } = await powerUp(name);
  call("set-monoflop", ...channel, true, 1500);
  expect([pass(500), call("get-monoflop", ...channel)]).toEqual([[], [true, 1500, 1000]]);
  expect(pass(1000)).toEqual([["monoflop-done", ...channel, false]]);
  expect(call("get-monoflop", ...channel)).toEqual([false, 1500, 0]);
});

test("a plain setter cancels the monoflops of the outputs that it sets", async () => {
  const { call, pass } = await powerUp("dual-relay-bricklet");
  for (const relay of [1, 2]) call("set-monoflop", relay, true, 100);
  call("set-selected-state", 1, true);
  expect([pass(100), call("get-state")]).toEqual([[["monoflop-done", 2, false]], [true, false]]);
  call("set-monoflop", 2, true, 100);
  call("set-state", true, true);
  expect([pass(200), call("get-state")]).toEqual([[], [true, true]]);
});

test.for(["industrial-quad-relay-bricklet", "industrial-digital-out-4-bricklet"])(
  "the pins of one monoflop of %s end together, but for one that was set since",
  async (name) => {
    const { call, pass } = await powerUp(name);
    call("set-monoflop", 0b1011, 0b1001, 100);
    call("set-selected-values", 0b1000, 0b1111);
    expect([call("get-value"), call("get-monoflop", 0)]).toEqual([[0b1001], [1, 100, 100]]);
    expect([pass(100), call("get-value")]).toEqual([[["monoflop-done", 0b0011, 0b0010]], [0b1010]]);
  },
);

test("a sweep reaches both ends of the range, and leaves a reading that was set", async () => {
  const { call, pass, set, sweep } = await powerUp("humidity-v2-bricklet");
  set("temperature", 2000);
  sweep(4000);
  const readings = [0, 1000, 1000, 1000, 1000].flatMap((delayMs) => pass(delayMs) && call("get-humidity"));
  expect(readings).toEqual([4500, 10_000, 4500, 0, 4500]);
  expect(pass(1000) && call("get-temperature")).toEqual([2000]);
});

test("a swept threshold fires when it is crossed, and not again within the debounce period", async () => {
  const { call, pass, sweep } = await powerUp("humidity-bricklet");
  sweep(1000);
  call("set-debounce-period", 10_000);
  call("set-humidity-callback-threshold", "<", 300, 0);
  expect([500, 200, 9800, 300].map((delayMs) => pass(delayMs).length)).toEqual([0, 1, 0, 1]);
});

test("a swept threshold of the second generation fires even if its period is that of the sweep", async () => {
  const { call, pass, sweep } = await powerUp("temperature-v2-bricklet");
  sweep(1000);
  call("set-temperature-callback-configuration", 1000, false, ">", 3000, 0);
  const [[name, temperature], ...others] = pass(1900);
  expect([name, temperature > 3000, others]).toEqual(["temperature", true, []]);
});
