import { once } from "node:events";
import type { Socket } from "node:net";
import type { Readable } from "node:stream";
import type { SimulatedDevice } from "../../cli/simulator/device.ts";
import { encodeBlock, SMALL } from "../flood.ts";
import { inTurns, peakMegabytes, report, simulate } from "../support.ts";
import { ask, type Site } from "./site.ts";

const ROUNDS = 3;
const RACE_COUNT = 30_000;
const SILENCE_MS = 5000;
const topic = (action: string, name = "temperature"): string => `flood/${action}/temperature_v2_bricklet/XYZ/${name}`;

/** The bytes that a subscriber must get for one block. Each packet is short enough for a length of one byte. */
const EXPECTED = Buffer.concat(
  SMALL.block.map((value) => {
    const name = topic("callback");
    const payload = `{"temperature": ${value}}`;
    return Buffer.from(String.fromCharCode(0x30, 2 + name.length + payload.length, 0, name.length) + name + payload);
  }),
);

export async function callbacks(site: Site): Promise<void> {
  const { daemon, port } = await simulate({ XYZ: SMALL.device });
  site.onClose(() => daemon.close());
  const block = encodeBlock(daemon.devices[0] as SimulatedDevice, SMALL);
  const accepted = once(daemon.server, "connection");
  const bridge = await site.startBridge("flood", port);
  const [socket] = (await accepted) as [Socket];
  const control = await site.connect("flood/response/#");
  control.publish(topic("register"), "true");
  await ask(control, topic("request", "get_temperature"));
  // Parsing would make the subscriber the slowest part, and every publisher look alike.
  const subscriber = (await site.connect(topic("callback"))).stream.unpipe();

  const ours = async (count: number): Promise<number> => {
    const send = async (): Promise<void> => {
      for (let sent = 0; sent < count; sent += SMALL.block.length)
        if (!socket.write(block)) await once(socket, "drain");
    };
    return (await Promise.all([receive(subscriber, count), send()]))[0];
  };
  await ours(100_000);
  const tenth = peakMegabytes(bridge);
  await ours(900_000);
  const whole = peakMegabytes(bridge);
  const rates = await inTurns(ROUNDS, {
    ours: () => ours(RACE_COUNT),
    bare() {
      const order = { topic: topic("callback"), count: RACE_COUNT, period: SMALL.block.length };
      control.publish("bare/flood", JSON.stringify(order));
      return receive(subscriber, RACE_COUNT);
    },
  });
  report("A bare publisher's messages, as a subscriber gets them", Math.round(rates.bare), "/s");
  report("Callbacks through the bridge, against that", (100 * rates.ours) / rates.bare, "%", { atLeast: 70 });
  report("Peak memory at 1,000,000 callbacks, against 100,000", whole / tenth, "x", { atMost: 1.15 });
}

/** Resolves to the messages per second, and fails if one is wrong, out of order or lost. */
function receive(subscriber: Readable, count: number): Promise<number> {
  const startedAt = performance.now();
  const total = (EXPECTED.length * count) / SMALL.block.length;
  let seen = 0;
  return new Promise((resolve, reject) => {
    const fail = (): void => reject(new Error(`a callback is lost or wrong after ${seen} of ${total} bytes`));
    const silence = setTimeout(fail, SILENCE_MS);
    const check = (data: Buffer): void => {
      silence.refresh();
      for (let rest = data; rest.length > 0; ) {
        const wanted = EXPECTED.subarray(seen % EXPECTED.length).subarray(0, rest.length);
        if (!wanted.equals(rest.subarray(0, wanted.length))) fail();
        seen += wanted.length;
        rest = rest.subarray(wanted.length);
      }
      if (seen < total) return;
      clearTimeout(silence);
      subscriber.off("data", check);
      resolve((1000 * count) / (performance.now() - startedAt));
    };
    subscriber.on("data", check).resume();
  });
}
