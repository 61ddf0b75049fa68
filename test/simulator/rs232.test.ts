import { expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

const CHUNK = Array(60).fill("a");

test("RS232 writes short when its buffer is full, sends at the baud rate, and overruns unread", async () => {
  const { call, pass, outputs } = await powerUp("rs232-bricklet");
  call("set-configuration", 0, 2, 2, 8, 0, 0);
  expect([1, 2, 3, 4].flatMap(() => call("write", CHUNK, 255))).toEqual([60, 60, 42, 0]);
  // Twelve bits at 300 baud take 40 ms.
  expect([pass(410), outputs.flat().length, call("write", CHUNK, 60)]).toEqual([[], 10, [10]]);
  expect(pass(10_000)[0]).toEqual(["error", 1]);
  expect([1, 2, 3, 4].map(() => call("read")[1])).toEqual([60, 60, 43, 0]);
});

test("RS232 refuses bad line settings, and reads a frame that is not whole", async () => {
  const { call, pass, set } = await powerUp("rs232-bricklet");
  expect(() => call("set-configuration", 13, 0, 1, 8, 0, 0)).toThrow("invalid parameter");
  call("set-frame-readable-callback-configuration", 4);
  set("receive", "ab");
  expect([pass(5), call("read-frame")]).toEqual([[], [["a", "b"], 2]]);
});

test("RS232 2.0 takes what fits, swaps its buffer status, counts each lost byte and empties when configured", async () => {
  const { call, pass } = await powerUp("rs232-v2-bricklet");
  call("set-buffer-config", 9216, 1024);
  let written = 0;
  for (let taken = 60; taken === 60; written += taken) [taken] = call("write-low-level", 20_000, written, CHUNK);
  expect([written, call("get-buffer-status")]).toEqual([9215 + 32, [0, 9215]]);
  expect([pass(1000).at(-1), call("get-buffer-status")]).toEqual([
    ["error-count", written - 1023, 0],
    [1023, 0],
  ]);
  call("set-configuration", 9600, 0, 1, 8, 0);
  expect(call("get-buffer-status")).toEqual([0, 0]);
});

test("RS232 2.0 sends nothing between XOFF and XON, and only the bits of its word length", async () => {
  const { call, pass, set, outputs } = await powerUp("rs232-v2-bricklet");
  call("set-configuration", 9600, 0, 1, 7, 1);
  set("receive", "\x13");
  pass(5);
  call("write-low-level", 1, 0, ["\xc1"]);
  pass(100);
  expect(outputs).toEqual([]);
  set("receive", "\x11");
  pass(5);
  expect([outputs, call("get-buffer-status")]).toEqual([[[0x41]], [1, 0]]);
});
