import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../cli/client/index.ts";
import { WaitingLine } from "../../cli/connection/waiting-line.ts";
import { useFakeClock } from "../support/clock.ts";
import { startRawDevice } from "../support/raw-daemon.ts";

/** A DMX Bricklet that answers only when the test says so. */
async function openDmx() {
  const requests = [];
  const { port } = await startRawDevice(285, (request) => requests.push(request));
  const stack = await connect({ host: "127.0.0.1", port });
  onTestFinished(() => stack.close());
  return { dmx: await stack.device("dmx-bricklet", "XYZ"), requests };
}

const outcome = (call) =>
  call.then(
    () => "done",
    (error) => error.kind,
  );

describe.for([
  ["plain calls", 15, (dmx, value, options) => dmx.setFrameDuration(value, options)],
  ["streams", 1, (dmx, value, options) => dmx.writeFrame([value], options)],
])("%s that wait their turn", ([, width, call]) => {
  const callMany = (dmx, count) => Array.from({ length: count }, (_, index) => outcome(call(dmx, index)));

  test("do not time out while the device answers", async () => {
    const advance = useFakeClock();
    const { dmx, requests } = await openDmx();
    const calls = callMany(dmx, 8 * width);
    for (let round = 0; round < 8; round++) {
      await expect.poll(() => requests.length).toBe(width);
      await advance(1000);
      for (const { answer } of requests.splice(0)) answer("");
    }
    expect(new Set(await Promise.all(calls))).toEqual(new Set(["done"]));
  });

  test("outlast one round that is lost", async () => {
    const advance = useFakeClock();
    const { dmx, requests } = await openDmx();
    const calls = callMany(dmx, 3 * width);
    await expect.poll(() => requests.length).toBe(width);
    requests.length = 0;
    await advance(2750);
    for (let round = 0; round < 2; round++) {
      await expect.poll(() => requests.length).toBe(width);
      for (const { answer } of requests.splice(0)) answer("");
    }
    expect(await Promise.all(calls)).toEqual([...Array(width).fill("timeout"), ...Array(2 * width).fill("done")]);
  });

  test("all fail soon when the device answers nobody", async () => {
    const advance = useFakeClock();
    const { dmx, requests } = await openDmx();
    const calls = callMany(dmx, 200);
    await advance(9000);
    expect(new Set(await Promise.all(calls))).toEqual(new Set(["timeout"]));
    expect(requests.length).toBeLessThanOrEqual(3 * width);
  });

  test("are never sent once they are aborted", async () => {
    const { dmx, requests } = await openDmx();
    const stop = new AbortController();
    const calls = [
      ...callMany(dmx, width),
      outcome(call(dmx, 0xab, { signal: stop.signal })),
      outcome(call(dmx, 0xcd)),
    ];
    await expect.poll(() => requests.length).toBe(width);
    stop.abort();
    for (const { answer } of requests.splice(0)) answer("");
    await expect.poll(() => requests.length).toBe(1);
    expect(requests[0].hex).toContain("cd");
    requests[0].answer("");
    expect((await Promise.all(calls)).slice(width)).toEqual(["interrupted", "done"]);
  });
});

test("any number of loops and calls share a signal without a warning", async () => {
  const onWarning = vi.fn();
  process.on("warning", onWarning);
  onTestFinished(() => void process.off("warning", onWarning));
  const { dmx } = await openDmx();
  const stop = new AbortController();
  const { signal } = stop;
  const loops = Array.from({ length: 50 }, () => dmx.callbacks("frame-started", { signal }).next());
  const calls = Array.from({ length: 50 }, () => outcome(dmx.getDmxMode({ signal })));
  stop.abort();
  expect(await Promise.all(loops)).toEqual(Array(50).fill({ done: true, value: undefined }));
  expect(await Promise.all(calls)).toEqual(Array(50).fill("interrupted"));
  await new Promise(setImmediate);
  expect(onWarning).not.toHaveBeenCalled();
});

test("a waiter that was aborted is told so at its turn, and the next one starts", () => {
  const line = new WaitingLine(() => "the device");
  const events = [];
  for (const signal of [AbortSignal.abort(), undefined]) {
    line.join(
      { timeoutMs: 1000, signal },
      () => events.push("started"),
      ({ kind }) => events.push(kind),
    );
  }
  expect([line.startNext(), line.startNext(), events]).toEqual([true, false, ["interrupted", "started"]]);
});
