import { bindServer } from "../connection/bind.ts";
import type { Endpoint } from "../connection/endpoint.ts";
import { requireDevice } from "../protocol/catalog.ts";
import { locate, quote, TinkerforgeError } from "../protocol/errors.ts";
import { Daemon } from "./daemon.ts";
import type { SimulatedDevice } from "./device.ts";
import type { LinkKind, LinkState } from "./link.ts";
import { playTimeline } from "./scenario/timeline.ts";
import { StackBuilder } from "./stack.ts";

const DEFAULT_STACK = [
  "master-brick:Mst",
  "dmx-bricklet:Dmx",
  "temperature-v2-bricklet:Tmp",
  "lcd-20x4-bricklet:Lcd",
  "io4-v2-bricklet:Pin",
];

interface Plan {
  /** Each as `<device>:<uid>`. They come before those of the scenario. */
  readonly devices: readonly string[];
  /** What an error calls that list. */
  readonly devicesLabel?: string;
  readonly scenario?: string;
  readonly link?: LinkKind;
  readonly sweepMs?: number;
  readonly endpoint: Endpoint;
  warn(message: string): void;
}

export interface Simulation {
  readonly devices: readonly SimulatedDevice[];
  readonly bound: { readonly host: string; readonly port: number };
  setLink(state: LinkState): void;
  close(): Promise<void>;
}

/** Builds the stack, serves it and starts its timeline. */
export async function startSimulation({
  devices,
  devicesLabel = "devices",
  scenario,
  link,
  sweepMs,
  endpoint,
  warn,
}: Plan): Promise<Simulation> {
  const stack = new StackBuilder();
  try {
    for (const text of devices.length > 0 || scenario !== undefined ? devices : DEFAULT_STACK) {
      await addDevice(stack, text).catch((error) => Promise.reject(locate(devicesLabel, error)));
    }
    const script =
      scenario === undefined
        ? undefined
        : await (await import("./scenario/scenario.ts")).loadScenario(scenario, stack, warn);
    for (const device of stack.devices) if (sweepMs !== undefined && !device.isSweeping) device.sweep(sweepMs);
    const daemon = new Daemon(stack.devices, endpoint.secret, link ?? script?.link);
    const bound = await bindServer(daemon.server, endpoint.host, endpoint.port);
    const setLink = (state: LinkState): void => daemon.setLink(state);
    const stopTimeline = playTimeline(script?.cues ?? [], setLink);
    const close = (): Promise<void> => {
      stopTimeline();
      return daemon.close();
    };
    return { devices: stack.devices, bound, setLink, close };
  } catch (error) {
    stack.stop();
    throw error;
  }
}

async function addDevice(stack: StackBuilder, text: string): Promise<void> {
  const [name = "", uid, ...rest] = text.split(":");
  if (uid === undefined || rest.length > 0) {
    throw new TinkerforgeError("syntax", `${quote(text)} is not <device>:<uid>, such as dmx-bricklet:Dmx`);
  }
  stack.add({ table: await requireDevice(name), uid });
}
