import { describe, expect, onTestFinished, test, vi } from "vitest";
import { connect, TinkerforgeError } from "../../cli/client/index.ts";
import { camelCase } from "../../cli/client/names.ts";
import { DEVICE_NAMES, loadDevice } from "../../cli/protocol/catalog.ts";
import { listOperations } from "../../cli/protocol/operation.ts";
import { simulate } from "../../cli/simulator/index.ts";
import { frame, startRawDevice, XYZ } from "../support/raw-daemon.ts";

async function open({ port }, options) {
  const stack = await connect({ host: "127.0.0.1", port, ...options });
  onTestFinished(() => stack.close());
  return stack;
}

async function simulated(options) {
  const simulator = await simulate(options);
  onTestFinished(() => simulator.close());
  return simulator;
}

const kindOf = (promise) =>
  promise.then(
    () => "none",
    (error) => (error instanceof TinkerforgeError ? error.kind : error),
  );

test("no method or result key hides another", async () => {
  for (const name of DEVICE_NAMES) {
    const operations = listOperations((await loadDevice(name)).functions);
    for (const names of [
      [...operations.map((each) => each.name), "name", "uid", "callbacks", "set-up", "then", "remote", "on"],
      ...operations.map(({ outputs }) => outputs.map((field) => field.name)),
    ]) {
      expect(new Set(names.map(camelCase)).size, name).toBe(names.length);
    }
  }
});

describe("calls", () => {
  test("send the right bytes, acknowledged unless told otherwise", async () => {
    const seen = [];
    const daemon = await startRawDevice(
      293,
      ({ hex, wantsAnswer, answer }) =>
        seen.push([hex, wantsAnswer]) && answer(hex.length === 2 ? "feffffffffffff7f" : ""),
    );
    const counter = await (await open(daemon)).device("industrial-counter-bricklet", "XYZ");
    await counter.setCounter("channel-1", -2n, { expectResponse: false });
    await counter.setCounter("2", 5);
    expect(await counter.getCounter(3)).toEqual({ counter: 2n ** 63n - 2n });
    expect(seen).toEqual([
      ["01feffffffffffffff", false],
      ["020500000000000000", true],
      ["03", true],
    ]);
  });

  test("refuse wrong arguments before anything is sent", async () => {
    const ids = [];
    const stack = await open(await startRawDevice(285, ({ id }) => ids.push(id)));
    const dmx = await stack.device("dmx-bricklet", "XYZ");
    const calls = [
      dmx.setDmxMode(),
      dmx.setDmxMode("boss"),
      dmx.setDmxMode(1.5),
      dmx.setDmxMode(1, 2),
      dmx.writeFrame("abc"),
      dmx.writeFrame([1, null]),
      dmx.getDmxMode({ timeout: 1 }),
      dmx.getDmxMode({ timeoutMs: 0 }),
      dmx.setFrameCallbackConfig(1, 0, 0, 0),
      stack.device("dmx", "XYZ"),
    ];
    expect(new Set(await Promise.all(calls.map(kindOf)))).toEqual(new Set(["syntax"]));
    await expect(dmx.writeFrame([1, 256])).rejects.toThrow("writeFrame: frame: '256' does not fit uint8");
    expect(() => dmx.callbacks("fram")).toThrow("unknown callback");
    expect(ids).toEqual([]);
  });

  test("fail with the kind of the failure", async () => {
    const daemon = await startRawDevice(285, ({ id, answer }) => id === 1 && answer("", 1));
    const stack = await open(daemon);
    const dmx = await stack.device("dmx-bricklet", "XYZ");
    const calls = [
      dmx.setDmxMode(7),
      dmx.getDmxMode({ timeoutMs: 20 }),
      dmx.getDmxMode({ signal: AbortSignal.timeout(5) }),
      dmx.getDmxMode({ signal: AbortSignal.abort() }),
      stack.device("master-brick", "XYZ"),
      connect({ host: "127.0.0.1", port: 0 }),
    ];
    expect(await Promise.all(calls.map(kindOf))).toEqual([
      "invalidParameter",
      "timeout",
      "interrupted",
      "interrupted",
      "wrongDeviceType",
      "socket",
    ]);
    const waiting = kindOf(dmx.getDmxMode());
    await stack[Symbol.asyncDispose]();
    expect([await waiting, await kindOf(dmx.getDmxMode())]).toEqual(["notConnected", "notConnected"]);
  });

  test("keep their answers apart, 100 at once, and carry whole streams", async () => {
    const simulator = await simulated({ devices: ["led-strip-v2-bricklet:Led"], link: "2ms", secret: "sesame" });
    const stack = await open(simulator, { secret: "sesame" });
    const strip = await stack.device("led-strip-v2-bricklet");
    const rows = Array.from({ length: 100 }, (_, index) => Array(70).fill(index));
    const echo = async (row) =>
      (await Promise.all([strip.setLedValues(0, Uint8Array.from(row)), strip.getLedValues(0, 70)]))[1].value;
    expect(await Promise.all(rows.map(echo))).toEqual(rows);
    expect(await stack.enumerate()).toMatchObject([{ uid: "Led", name: "led-strip-v2-bricklet" }]);
    expect(await kindOf(connect({ ...simulator, secret: "wrong" }))).toBe("authentication");
  });
});

describe("callbacks", () => {
  async function flooded(options) {
    const flood = Buffer.concat([1, 2, 3, 4, 5].map((value) => frame(XYZ, 15, `0${value}00`)));
    const daemon = await startRawDevice(25, ({ answer }, socket) => socket.write(flood) && answer("0000"));
    const sensor = await (await open(daemon)).device("distance-ir-bricklet", "XYZ");
    const loop = sensor.callbacks("distance", { maxQueued: 2, ...options });
    await sensor.getDistance();
    expect([(await loop.next()).value, (await loop.next()).value]).toEqual([{ distance: 1 }, { distance: 2 }]);
    return { loop, sensor };
  }

  test("that overflow end the loop at the gap", async () => {
    await expect((await flooded()).loop.next()).rejects.toMatchObject({
      kind: "overflow",
      message: expect.stringMatching(/^3 callbacks/),
    });
  });

  test("that overflow go on if onLoss takes the count, until the signal", async () => {
    const onLoss = vi.fn();
    const stop = new AbortController();
    const { loop, sensor } = await flooded({ onLoss, signal: stop.signal });
    const [next] = await Promise.all([loop.next(), sensor.getDistance()]);
    expect([next.value, onLoss.mock.calls]).toEqual([{ distance: 1 }, [[3]]]);
    stop.abort();
    expect((await loop.next()).done).toBe(true);
  });

  test("and their set-up outlast a power cut and a lost daemon", async () => {
    const first = await simulated();
    const onError = vi.fn();
    const sensor = await (await open(first, { onError })).device("temperature-v2-bricklet", "Tmp");
    await sensor.setUp(() => sensor.setTemperatureCallbackConfiguration(10, false, "off", 0, 0));
    const loop = sensor.callbacks("temperature");
    const untilItReads = async (simulator, celsius) => {
      simulator.device("Tmp").set("temperature", `${celsius} °C`);
      while ((await loop.next()).value.temperature !== 100 * celsius);
    };
    for (const isPlugged of [false, true]) first.device("Tmp").setPlugged(isPlugged);
    await untilItReads(first, 5);
    await first.close();
    await untilItReads(await simulated({ port: first.port }), 6);
    expect(onError.mock.calls).toMatchObject([[{ kind: "socket" }]]);
    expect(await kindOf(sensor.setUp(() => sensor.setHeaterConfiguration(9)))).toBe("invalidParameter");
  });

  test("have no set-up repeated once it is stopped", async () => {
    const simulator = await simulated();
    const sensor = await (await open(simulator)).device("temperature-v2-bricklet", "Tmp");
    const stopped = vi.fn();
    const kept = vi.fn();
    const stop = await sensor.setUp(stopped);
    await sensor.setUp(kept);
    stop();
    for (const isPlugged of [false, true]) simulator.device("Tmp").setPlugged(isPlugged);
    await expect.poll(() => kept.mock.calls.length, { timeout: 8000 }).toBeGreaterThan(1);
    expect(stopped).toHaveBeenCalledOnce();
  });

  test("end with the error if the stack does not reconnect", async () => {
    const simulator = await simulated();
    const sensor = await (await open(simulator, { reconnect: false })).device("temperature-v2-bricklet", "Tmp");
    const next = kindOf(sensor.callbacks("temperature").next());
    await simulator.close();
    expect(await next).toBe("socket");
  });
});
