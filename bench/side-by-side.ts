import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { typed } from "../cli/client/methods.ts";
import { Connection } from "../cli/connection/connection.ts";
import { RemoteDevice } from "../cli/connection/remote-device.ts";
import { Bricklet } from "../cli/dmx/output/bricklet.ts";
import { Stage } from "../cli/dmx/output/stage.ts";
import { requireDevice } from "../cli/protocol/catalog.ts";
import { decodeUid } from "../cli/protocol/uid.ts";
import { COMMAND, node, report, simulate } from "./support.ts";

const FADE_MS = 4000;
/** Between the transitions of one process, as when an automation turns on one light after another. */
const STAGGER_MS = 20;
const SET_CHANNEL = 512;
const SET_COUNT = 5;

type Fades = (port: number, count: number) => Promise<unknown>;

export async function sideBySide(): Promise<void> {
  for (const roundTripMs of [3, 10]) {
    const alone = await fewestSteps(roundTripMs, 1, inProcesses);
    const aloneMs = await setTime(roundTripMs, 0, inProcesses);
    for (const [label, count, fades] of [
      ["four fades from four processes", 4, inProcesses],
      ["twelve fades in one process", 12, inOneProcess],
    ] as const) {
      const share = (100 * (await fewestSteps(roundTripMs, count, fades))) / alone;
      report(`At ${roundTripMs} ms, the worst of ${label}, against ${alone} steps alone`, share, "%", { atLeast: 90 });
      report("  Added to a set beside them", (await setTime(roundTripMs, count, fades)) - aloneMs, " ms", {
        atMost: 100,
      });
    }
  }
}

async function fewestSteps(roundTripMs: number, count: number, fades: Fades): Promise<number> {
  const { daemon, port } = await simulate({ Dmx: "dmx-bricklet" }, roundTripMs);
  const seen = Array.from({ length: count }, () => new Set<number | undefined>());
  daemon.devices[0]?.on("output", (frame) => seen.map((levels, index) => levels.add(frame[index])));
  await channels(port, `${SET_CHANNEL}=1`);
  await fades(port, count);
  await daemon.close();
  return Math.min(...seen.map(({ size }) => size - 1));
}

/** The median time from the start of the process to its end. */
async function setTime(roundTripMs: number, count: number, fades: Fades): Promise<number> {
  const { daemon, port } = await simulate({ Dmx: "dmx-bricklet" }, roundTripMs);
  await channels(port, `${SET_CHANNEL}=1`);
  const running = fades(port, count);
  await sleep(1000);
  const times: number[] = [];
  while (times.length < SET_COUNT) {
    const startedAt = performance.now();
    await channels(port, `${SET_CHANNEL}=+1`);
    times.push(performance.now() - startedAt);
  }
  await running;
  await daemon.close();
  return times.sort((a, b) => a - b)[(SET_COUNT - 1) / 2] as number;
}

function channels(port: number, words: string): Promise<unknown> {
  return once(node([COMMAND, "--port", port, ...`dmx --rig /dev/null --uid Dmx channels ${words}`.split(" ")]), "exit");
}

function inProcesses(port: number, count: number): Promise<unknown> {
  return Promise.all(
    Array.from({ length: count }, (_, index) => channels(port, `${index + 1}=255 --fade ${FADE_MS}ms`)),
  );
}

/** As the MQTT bridge runs its transitions. */
async function inOneProcess(port: number, count: number): Promise<void> {
  const connection = await Connection.open({ host: "127.0.0.1", port, secret: "" });
  const remote = new RemoteDevice(connection, await requireDevice("dmx-bricklet"), decodeUid("Dmx"), {
    timeoutMs: 2500,
  });
  const bricklet = new Bricklet(typed<"dmx-bricklet">(remote));
  const fade = async (_: unknown, index: number): Promise<void> => {
    await sleep(index * STAGGER_MS);
    const stage = new Stage(bricklet, [], new AbortController().signal);
    await stage.change((look) => look.setSlot(index, 255), { fadeMs: FADE_MS }).finally(() => stage.leave());
  };
  await Promise.all(Array.from({ length: count }, fade));
  await connection.close();
}
