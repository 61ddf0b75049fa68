import { DEVICE_IDENTIFIERS, DEVICE_LOADERS } from "../generated/index.ts";
import type { Device } from "./table.ts";

export const DEVICE_NAMES: readonly string[] = Object.keys(DEVICE_IDENTIFIERS);

const loaded = new Map<string, Device>();

/** One device's table, read on first use; undefined for an unknown name. */
export async function loadDevice(name: string): Promise<Device | undefined> {
  const load = Object.hasOwn(DEVICE_LOADERS, name) ? DEVICE_LOADERS[name] : undefined;
  if (load && !loaded.has(name)) loaded.set(name, (await load()).device);
  return loaded.get(name);
}

/** The command-line name for a device identifier. */
export function deviceNameOf(identifier: number): string | undefined {
  return DEVICE_NAMES.find((name) => DEVICE_IDENTIFIERS[name] === identifier);
}
