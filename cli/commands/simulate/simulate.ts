import { bindServer } from "../../connection/bind.ts";
import { labelOf } from "../../connection/open-link.ts";
import { untilAborted } from "../../connection/pause.ts";
import { locate, quote, TinkerforgeError } from "../../protocol/errors.ts";
import { type Arguments, option } from "../../shell/definition.ts";
import type { Host } from "../../shell/host.ts";
import type { Session } from "../../shell/session.ts";
import { checkSecret, DEFAULT_PORT, parsePort } from "../../shell/settings.ts";
import { Daemon } from "../../simulator/daemon.ts";
import type { SimulatedDevice } from "../../simulator/device.ts";
import { StackBuilder } from "../../simulator/stack.ts";
import { playTimeline } from "../../simulator/timeline.ts";
import { requireDevice } from "../target.ts";
import { parseLink } from "./parse-link.ts";
import { parseSweepMs } from "./parse-sweep.ts";
import type { Scenario } from "./scenario.ts";
import { watchDevices } from "./watch.ts";

const DEFAULT_STACK = [
  "master-brick:Mst",
  "dmx-bricklet:Dmx",
  "temperature-v2-bricklet:Tmp",
  "lcd-20x4-bricklet:Lcd",
  "io4-v2-bricklet:Pin",
];

export async function simulate(args: Arguments, session: Session): Promise<number | undefined> {
  const command = args.operands;
  const portText = args.text("port");
  const port = portText === undefined ? (command.length > 0 ? 0 : DEFAULT_PORT) : parsePort("--port", portText);
  const secret = checkSecret(args.text("secret") ?? session.settings.secret);
  const sweepMs = option(args, "sweep", parseSweepMs);
  const stack = new StackBuilder();
  const cleanUps: (() => unknown)[] = [() => stack.stop()];
  try {
    const { cues, link } = await buildStack(stack, args);
    for (const device of stack.devices) if (sweepMs !== undefined && !device.isSweeping) device.sweep(sweepMs);
    const daemon = new Daemon(stack.devices, secret, option(args, "link", parseLink) ?? link);
    const bound = await bindServer(daemon.server, args.text("address") ?? "127.0.0.1", port);
    cleanUps.push(() => daemon.close(), playTimeline(cues));
    const names = stack.devices.map(({ table, identity }) => `${table.name} ${identity.uid}`);
    if (command.length === 0) session.warn(`simulating on ${labelOf(bound)}: ${names.join(", ")}`);
    if (args.flag("watch")) cleanUps.push(startWatching(stack.devices, session.host, command.length > 0));
    if (command.length > 0) {
      return await (await import("./run-around.ts")).runAround(command, { ...bound, secret }, session);
    }
    return void (await untilAborted(session.host.signal));
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}

/** Adds the devices of the options, then those of the scenario, and returns the rest of the scenario. */
async function buildStack(stack: StackBuilder, args: Arguments): Promise<Scenario> {
  const [devices, scenario] = [args.all("device"), args.text("scenario")];
  for (const text of devices.length > 0 || scenario !== undefined ? devices : DEFAULT_STACK) {
    await addDevice(stack, text);
  }
  return scenario === undefined ? { cues: [] } : (await import("./scenario.ts")).loadScenario(scenario, stack);
}

/** Around a command, standard output and the screen are that command's. Returns the function that stops the watch. */
function startWatching(devices: readonly SimulatedDevice[], host: Host, hasCommand: boolean): () => Promise<void> {
  const stop = new AbortController();
  const watching = watchDevices(
    devices,
    hasCommand ? host.stderr : host.stdout,
    !hasCommand && !!host.stdout.screen?.(),
    stop.signal,
  );
  return () => {
    stop.abort();
    return watching;
  };
}

async function addDevice(stack: StackBuilder, text: string): Promise<void> {
  const [name = "", uid, ...rest] = text.split(":");
  try {
    if (uid === undefined || rest.length > 0) {
      throw new TinkerforgeError("syntax", `${quote(text)} is not <device>:<uid>, such as dmx-bricklet:Dmx`);
    }
    stack.add({ table: await requireDevice(name), uid });
  } catch (error) {
    throw locate("--device", error);
  }
}
