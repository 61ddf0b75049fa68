import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Environment } from "../../session/host.ts";
import type { Rig } from "./rig.ts";

export const RIG_NAME = "rig.yaml";

/** The lines of `batch` read the rig once. */
let latest: { stamp: string | undefined; rig: Rig } | undefined;

/** The rig that is named, whether or not it exists, or else the first that exists in the usual places. */
export function findRigPath(option: string | undefined, env: Environment): string | undefined {
  const config = env.XDG_CONFIG_HOME || (env.HOME && join(env.HOME, ".config"));
  const usual = [RIG_NAME, ...(config ? [join(config, "tinkerforge", RIG_NAME)] : [])];
  return option ?? (env.TINKERFORGE_RIG || usual.find((path) => existsSync(path)));
}

/** Undefined where there is none, and then the YAML parser is not loaded either. */
export async function loadRig(
  option: string | undefined,
  env: Environment,
  warn: (message: string) => void,
): Promise<Rig | undefined> {
  const path = findRigPath(option, env);
  if (path === undefined) return undefined;
  const stamp = stampOf(path);
  if (stamp === undefined || latest?.stamp !== stamp) {
    latest = { stamp, rig: (await import("./read-rig.ts")).readRigAt(path) };
    for (const doubt of latest.rig.file.doubts) warn(doubt);
  }
  return latest.rig;
}

/** Differs once the file has been changed. */
function stampOf(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return `${path} ${stats.dev} ${stats.ino} ${stats.size} ${stats.ctimeNs}`;
  } catch {
    return undefined;
  }
}

export function noRig(): TinkerforgeError {
  return new TinkerforgeError(
    "syntax",
    `this needs a rig, and there is no ${RIG_NAME} here or in the config folder; start one with 'tinkerforge dmx patch add', or name one with --rig`,
  );
}
