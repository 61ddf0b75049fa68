import { once } from "node:events";
import { existsSync } from "node:fs";
import { text } from "node:stream/consumers";
import { COMMAND, inTurns, node, report, simulate, subject } from "./support.ts";

const ROUNDS = 201;
const GNU_TIME = "/usr/bin/time";
const TARGETS = { node: { getter: 1.5, execute: 2.5, dmx: 3 }, standalone: { getter: 0.65, execute: 1.1, dmx: 1.5 } };

export async function startUp(): Promise<void> {
  const { daemon, port } = await simulate({ Tmp: "temperature-v2-bricklet", Dmx: "dmx-bricklet" });
  const getter = [COMMAND, "--port", port, "call", "temperature-v2-bricklet", "Tmp", "get-temperature"];
  const firstPacket = (): Promise<unknown> =>
    once(daemon.server, "connection").then(([socket]) => once(socket, "data"));
  const targets = TARGETS[subject.standalone ? "standalone" : "node"];
  const times = await inTurns(ROUNDS, {
    empty: () => time(["-e", ""]),
    getter: () => time(getter),
    official: () => time(["bench/baselines/getter.cjs", port]),
    execute: () => time([...getter, "--execute", "echo {temperature}"]),
    dmx: () =>
      time(
        [COMMAND, "--port", port, "dmx", "--rig", "docs/demo-rig.yaml", "set", "par", "--color", "orange"],
        firstPacket(),
      ),
  });
  report("Empty Node", times.empty, " ms");
  report("One getter, against empty Node", times.getter / times.empty, "x", { atMost: targets.getter });
  report("One getter, faster than the official package", times.official / times.getter, "x", { atLeast: 2 });
  report("One getter with --execute, against empty Node", times.execute / times.empty, "x", {
    atMost: targets.execute,
  });
  report("dmx set until its first packet, against empty Node", times.dmx / times.empty, "x", { atMost: targets.dmx });

  if (existsSync(GNU_TIME)) {
    const peak = async (args: readonly (string | number)[]): Promise<number> =>
      Number(await text(node(args, [GNU_TIME, "-f", "%M"]).stderr));
    const peaks = await inTurns(5, { empty: () => peak(["-e", ""]), getter: () => peak(getter) });
    report("One getter, peak memory against empty Node", peaks.getter / peaks.empty, "x", {
      atMost: subject.standalone ? 1 : 1.25,
    });
  } else console.log("Peak memory needs GNU time.");
  await daemon.close();
}

/** From the spawn to `milestone`, or else to the exit. */
export async function time(args: readonly (string | number)[], milestone?: Promise<unknown>): Promise<number> {
  const exit = once(node(args), "exit");
  // `spawn` returns once the program has begun. Forking this large process would add to both sides and flatter the
  // ratio.
  const startedAt = performance.now();
  await Promise.race([milestone ?? exit, exit]);
  const elapsedMs = performance.now() - startedAt;
  const [status] = await exit;
  if (status !== 0) throw new Error(`node ${args.join(" ")} ended with ${status}`);
  return elapsedMs;
}
