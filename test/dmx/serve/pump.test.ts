import { expect, onTestFinished, test, vi } from "vitest";
import { Pump } from "../../../cli/dmx/serve/pump.ts";

function pumping(send) {
  const warn = vi.fn();
  const port = { send: vi.fn(send), close: async () => {} };
  const pump = new Pump({ gapMs: 0, restMs: () => 60_000, open: async () => port }, port, warn);
  onTestFinished(() => pump.close());
  return { pump, warn, sent: () => port.send.mock.calls.map(([frame]) => frame[0]) };
}

test("a slow output gets the newest frame, and the last is out before the end", async () => {
  const finishers = [];
  const { pump, sent } = pumping(([level]) => level === 1 && new Promise((resolve) => finishers.push(resolve)));
  pump.show(Uint8Array.of(1));
  await vi.waitFor(() => expect(finishers).toHaveLength(1));
  for (const level of [2, 3, 4]) pump.show(Uint8Array.of(level));
  const closing = pump.close();
  finishers[0]();
  expect([await closing, sent()]).toEqual([true, [1, 4]]);
});

test("an output that keeps failing is reported once, and the end says that it is behind", async () => {
  const { pump, warn, sent } = pumping(() => Promise.reject(new Error("EIO")));
  pump.show(Uint8Array.of(1));
  await vi.waitFor(() => expect(sent()).toEqual([1, 1]), 10_000);
  expect([await pump.close(), warn.mock.calls]).toEqual([false, [[expect.stringContaining("EIO")]]]);
});
