import { DEVICE_IDENTIFIERS, DEVICE_MODULES } from "../generated/index.ts";
import type { Device } from "./table.ts";
import { unknownName } from "./unknown-name.ts";

export const DEVICE_NAMES: readonly string[] = Object.keys(DEVICE_IDENTIFIERS);

const loaded = new Map<string, Device>();

/** One device's table, read on first use; undefined for an unknown name. */
export async function loadDevice(name: string): Promise<Device | undefined> {
  const load = Object.hasOwn(DEVICE_MODULES, name) && !loaded.has(name) && DEVICE_MODULES[name];
  if (load) loaded.set(name, (await load()).device);
  return loaded.get(name);
}

export async function requireDevice(name: string): Promise<Device> {
  const device = await loadDevice(name);
  if (!device) throw unknownName("device", name, DEVICE_NAMES, "'call --list-devices' lists them");
  return device;
}

/** The command-line name for a device identifier. */
export function deviceNameOf(identifier: number): string | undefined {
  return DEVICE_NAMES.find((name) => DEVICE_IDENTIFIERS[name] === identifier);
}
