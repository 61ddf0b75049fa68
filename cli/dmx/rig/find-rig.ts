import { existsSync } from "node:fs";
import { join } from "node:path";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Environment } from "../../session/host.ts";
import type { Rig } from "./rig.ts";

export const RIG_NAME = "rig.yaml";

/** The rig that is named, whether or not it exists, or else the first that exists in the usual places. */
export function findRigPath(option: string | undefined, env: Environment): string | undefined {
  const config = env.XDG_CONFIG_HOME || (env.HOME && join(env.HOME, ".config"));
  const usual = [RIG_NAME, ...(config ? [join(config, "tinkerforge", RIG_NAME)] : [])];
  return option ?? (env.TINKERFORGE_RIG || usual.find((path) => existsSync(path)));
}

/** Undefined where there is none, and then the YAML parser is not loaded either. */
export async function loadRig(option: string | undefined, env: Environment): Promise<Rig | undefined> {
  const path = findRigPath(option, env);
  if (path === undefined) return undefined;
  return (await import("./read-rig.ts")).readRigAt(path);
}

export function noRig(): TinkerforgeError {
  return new TinkerforgeError(
    "syntax",
    `this needs a rig, and there is no ${RIG_NAME} here or in the config folder; start one with 'tinkerforge dmx patch add', or name one with --rig`,
  );
}
