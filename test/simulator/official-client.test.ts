// Tinkerforge's own JavaScript bindings as an independent client of the simulator.
import Tinkerforge from "tinkerforge";
import { expect, onTestFinished, test } from "vitest";
import { startSimulator } from "../support/simulator.ts";

const { IPConnection, BrickletDMX, BrickletTemperatureV2, BrickletLEDStripV2 } = Tinkerforge;

const call = (target, method, ...args) =>
  new Promise((resolve, reject) => target[method](...args, (...outputs) => resolve(outputs), reject));
const next = (target, callback) => new Promise((resolve) => target.on(callback, (...values) => resolve(values)));

async function connect(devices, secret) {
  const daemon = await startSimulator(devices, { secret });
  const ipcon = new IPConnection();
  ipcon.setAutoReconnect(false);
  const connected = next(ipcon, IPConnection.CALLBACK_CONNECTED);
  ipcon.connect("127.0.0.1", daemon.port);
  await connected;
  onTestFinished(() => ipcon.disconnect(() => {}));
  return { ipcon, daemon };
}

test("it authenticates and enumerates", async () => {
  const { ipcon } = await connect(["dmx-bricklet:Dmx"], "open sesame");
  await call(ipcon, "authenticate", "open sesame");
  const found = next(ipcon, IPConnection.CALLBACK_ENUMERATE);
  ipcon.enumerate();
  expect(await found).toEqual(["Dmx", "0", "a", [1, 0, 0], [2, 0, 0], 285, 0]);
});

test("a wrong secret closes its connection", async () => {
  const { ipcon } = await connect(["dmx-bricklet:Dmx"], "open sesame");
  const closed = next(ipcon, IPConnection.CALLBACK_DISCONNECTED);
  ipcon.authenticate(
    "other",
    () => {},
    () => {},
  );
  expect(await closed).not.toEqual([IPConnection.DISCONNECT_REASON_REQUEST]);
});

test("it writes and reads a stream, on a model and on a generic device", async () => {
  const { ipcon } = await connect(["dmx-bricklet:Dmx", "led-strip-v2-bricklet:Led"]);
  const levels = Array.from({ length: 512 }, (_, index) => index % 251);
  const dmx = new BrickletDMX("Dmx", ipcon);
  const strip = new BrickletLEDStripV2("Led", ipcon);
  await call(dmx, "writeFrame", levels);
  expect((await call(dmx, "readFrame"))[0]).toEqual(levels);
  await call(strip, "setLEDValues", 0, levels);
  expect(await call(strip, "getLEDValues", 0, 512)).toEqual([levels]);
});

test("it gets plain and streamed callbacks, and error codes", async () => {
  const { ipcon, daemon } = await connect(["temperature-v2-bricklet:Tmp", "dmx-bricklet:Dmx"]);
  const sensor = new BrickletTemperatureV2("Tmp", ipcon);
  const dmx = new BrickletDMX("Dmx", ipcon);
  const temperature = next(sensor, BrickletTemperatureV2.CALLBACK_TEMPERATURE);
  await call(sensor, "setTemperatureCallbackConfiguration", 20, false, "x", 0, 0);
  expect(await temperature).toEqual([2300]);

  const frame = next(dmx, BrickletDMX.CALLBACK_FRAME);
  daemon.device("Dmx").setInput("frame", Array(100).fill(7));
  await call(dmx, "setFrameCallbackConfig", false, false, true, false);
  dmx.setDMXMode(BrickletDMX.DMX_MODE_SLAVE);
  expect(await frame).toEqual([Array(100).fill(7), 2]);
  await expect(call(dmx, "readFrame")).rejects.toBe(IPConnection.ERROR_INVALID_PARAMETER);
});
