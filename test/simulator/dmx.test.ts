import { describe, expect, test } from "vitest";
import { powerUp } from "../support/firmware.ts";

async function bricklet() {
  const device = await powerUp("dmx-bricklet");
  const writeChunk = (length, offset, level) =>
    device.call("write-frame-low-level", length, offset, Array(60).fill(level));
  const write = (length, level) => {
    for (let offset = 0; offset === 0 || offset < length; offset += 60) writeChunk(length, offset, level);
  };
  return { ...device, writeChunk, write, read: () => device.call("read-frame-low-level") };
}

describe("as master", () => {
  test("a period starts even with nothing to send, and a frame repeats by itself", async () => {
    const { pass, write, outputs, read } = await bricklet();
    expect(pass(200)).toEqual([["frame-started"], ["frame-started"]]);
    write(2, 9);
    pass(200);
    expect(outputs).toEqual([
      [9, 9],
      [9, 9],
    ]);
    expect(read()).toEqual([2, 0, [9, 9], 6]);
  });

  test("of two frames in one period only the later is sent, with its own length", async () => {
    const { pass, write, outputs } = await bricklet();
    write(3, 1);
    write(1, 2);
    pass(100);
    expect(outputs).toEqual([[2]]);
  });

  test("a frame waits for the line, and the next write's first chunk cancels it", async () => {
    const { pass, write, writeChunk, outputs, read } = await bricklet();
    write(512, 1);
    pass(101);
    write(512, 2);
    writeChunk(512, 0, 3);
    pass(100);
    expect(outputs.map((frame) => frame[0])).toEqual([1, 1]);
    expect(read()[2][0]).toBe(1);
  });

  test("a half-done read makes the read-back miss a frame", async () => {
    const { pass, write, outputs, read } = await bricklet();
    write(100, 1);
    read();
    write(100, 2);
    expect(read()[1]).toBe(56);
    pass(100);
    expect([outputs[0][0], read()[2][0]]).toEqual([2, 1]);
  });

  test("full frames top out at about 40 a second", async () => {
    const { pass, write, call } = await bricklet();
    write(512, 1);
    call("set-frame-duration", 0);
    expect(pass(1000)).toHaveLength(41);
  });

  test("only the documented cases are refused", async () => {
    const { call, writeChunk } = await bricklet();
    for (const refused of [() => call("set-dmx-mode", 2), () => writeChunk(513, 0, 0), () => writeChunk(10, 11, 0)]) {
      expect(refused).toThrow("invalid parameter");
    }
    expect([writeChunk(10, 10, 0), call("set-error-led-config", 99)]).toEqual([[], []]);
  });

  test("the same mode keeps the look, a change loses it", async () => {
    const { call, write, read } = await bricklet();
    write(1, 5);
    call("set-dmx-mode", 0);
    expect(read()[0]).toBe(1);
    call("set-dmx-mode", 1);
    expect(() => write(1, 5)).toThrow("invalid parameter");
    call("set-dmx-mode", 0);
    expect(read()[0]).toBe(0);
  });
});

describe("as slave", () => {
  test("the first frame has number 2 and is held until it is read", async () => {
    const { call, set, pass, read } = await bricklet();
    call("set-dmx-mode", 1);
    set("frame", [1]);
    expect(pass(200)).toEqual([["frame-available", 2]]);
    set("frame", [2]);
    pass(100);
    expect(read()).toEqual([1, 0, [1], 2]);
    pass(25);
    expect(read()).toEqual([1, 0, [2], 3]);
  });

  test("switching the frame callback on while a frame is held blocks reception", async () => {
    const { call, set, pass, read } = await bricklet();
    call("set-dmx-mode", 1);
    set("frame", [1]);
    pass(100);
    call("set-frame-callback-config", false, false, true, false);
    expect(pass(100)).toEqual([]);
    expect(read).toThrow("invalid parameter");
  });

  test("an overlong frame is cut and counted, and the count is reported every 100 ms", async () => {
    const { call, set, pass, read } = await bricklet();
    call("set-frame-callback-config", false, false, false, true);
    call("set-dmx-mode", 1);
    set("frame", Array(600).fill(1));
    expect(pass(200)).toEqual([
      ["frame-error-count", 1, 0],
      ["frame-error-count", 1, 0],
    ]);
    expect(read()[0]).toBe(512);
  });
});
