import { DEVICE_IDENTIFIERS, importDevice } from "../generated/index.ts";
import type { Device } from "./table.ts";

export const DEVICE_NAMES: readonly string[] = Object.keys(DEVICE_IDENTIFIERS);

const loaded = new Map<string, Device>();

/** One device's table, read on first use; undefined for an unknown name. */
export async function loadDevice(name: string): Promise<Device | undefined> {
  if (!loaded.has(name) && Object.hasOwn(DEVICE_IDENTIFIERS, name)) loaded.set(name, (await importDevice(name)).device);
  return loaded.get(name);
}

/** The command-line name for a device identifier. */
export function deviceNameOf(identifier: number): string | undefined {
  return DEVICE_NAMES.find((name) => DEVICE_IDENTIFIERS[name] === identifier);
}
