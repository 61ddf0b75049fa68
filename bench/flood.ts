import { once } from "node:events";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import type { Value } from "../cli/protocol/table.ts";
import type { SimulatedDevice } from "../cli/simulator/device.ts";
import { COMMAND, inTurns, node, peakMegabytes, report, simulate, subject } from "./support.ts";

const ROUNDS = 3;

interface Job {
  readonly device: string;
  readonly callback: string;
  readonly key: string;
  /** One block of callbacks, which is sent over and over. */
  readonly block: readonly Value[];
}

interface Outcome {
  readonly perSecond: number;
  readonly wrong: number;
  readonly megabytes: number;
}

export const SMALL: Job = {
  device: "temperature-v2-bricklet",
  callback: "temperature",
  key: "temperature",
  block: [...Array(5000).keys()],
};
const IMAGES: Job = {
  device: "thermal-imaging-bricklet",
  callback: "temperature-image",
  key: "image",
  block: [0, 1, 2, 3, 4].map((shift) => Array.from({ length: 4800 }, (_, index) => 29_000 + shift + (index % 900))),
};

export async function callbacks(): Promise<void> {
  const runs: Outcome[] = [];
  const ours = async (job: Job, count: number): Promise<Outcome> => {
    runs.push(
      await flood(job, count, (port) => [COMMAND, "--port", port, "dispatch", job.device, "XYZ", job.callback]),
    );
    return runs.at(-1) as Outcome;
  };
  const race = async (job: Job, count: number): Promise<number> => {
    const rates = await inTurns(ROUNDS, {
      ours: async () => (await ours(job, count)).perSecond,
      official: async () =>
        (await flood(job, count, (port) => ["bench/baselines/dispatch.cjs", port, job.key])).perSecond,
    });
    return rates.ours / rates.official;
  };
  report("1,000,000 small callbacks, faster than the official package", await race(SMALL, 1_000_000), "x", {
    atLeast: 5,
  });
  report("1,000 thermal images, faster than the official package", await race(IMAGES, 1000), "x", { atLeast: 2 });

  const tenth = await ours(SMALL, 100_000);
  const whole = await ours(SMALL, 1_000_000);
  const tenfold = await ours(SMALL, 10_000_000);
  report("Time for 1,000,000 callbacks, against 100,000", (10 * tenth.perSecond) / whole.perSecond, "x", {
    atMost: 11,
  });
  report("Time for 10,000,000 callbacks, against 1,000,000", (10 * whole.perSecond) / tenfold.perSecond, "x", {
    atMost: 11,
  });
  report("Peak memory at 1,000,000 callbacks, against 100,000", whole.megabytes / tenth.megabytes, "x", {
    atMost: subject.standalone ? 1.25 : 1.15,
  });
  report("Peak memory at 10,000,000 callbacks, against 100,000", tenfold.megabytes / tenth.megabytes, "x");
  report(
    "Callbacks lost or wrong, in all runs",
    runs.reduce((sum, { wrong }) => sum + wrong, 0),
    "",
    { atMost: 0 },
  );
}

/** Sends callbacks as fast as the client takes them, and checks each line that it prints into a pipe. */
async function flood(job: Job, count: number, argsFor: (port: number) => (string | number)[]): Promise<Outcome> {
  const { daemon, port } = await simulate({ XYZ: job.device });
  const device = daemon.devices[0] as SimulatedDevice;
  const block = encodeBlock(device, job);
  const expected = job.block.map((value) => `${job.key}=${value}`);
  const child = node(argsFor(port));
  const [socket] = (await once(daemon.server, "connection")) as [Socket];
  await once(device, "call");
  await new Promise((resolve) => setTimeout(resolve, 100));

  const startedAt = performance.now();
  let seen = 0;
  let right = 0;
  const lines = createInterface({ input: child.stdout });
  const finished = new Promise((resolve) => {
    lines.on("close", resolve).on("line", (line) => {
      if (line === expected[seen++ % expected.length]) right++;
      if (seen === count) resolve(undefined);
    });
  });
  for (let sent = 0; sent < count; sent += job.block.length) if (!socket.write(block)) await once(socket, "drain");
  await finished;
  const outcome = {
    perSecond: (1000 * count) / (performance.now() - startedAt),
    wrong: count - right,
    megabytes: peakMegabytes(child),
  };
  child.kill("SIGKILL");
  await daemon.close();
  return outcome;
}

export function encodeBlock(device: SimulatedDevice, { callback, block }: Job): Buffer {
  const packets: Buffer[] = [];
  const keep = (bytes: Buffer): number => packets.push(bytes);
  device.on("packets", keep);
  for (const value of block) device.sendCallback(callback, [value]);
  device.off("packets", keep);
  return Buffer.concat(packets);
}
