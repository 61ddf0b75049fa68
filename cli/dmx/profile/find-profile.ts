import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { findNamed } from "../../files/names.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { unknownName } from "../../shell/unknown-name.ts";
import { BUILT_IN_PROFILES } from "./built-in.ts";
import { readOflProfile } from "./ofl/read-ofl.ts";
import type { Profile } from "./profile.ts";
import { simpleProfile } from "./simple-profile.ts";

/** A rig's own profiles, then the built-in ones that they do not replace. */
export function listProfiles(own: readonly Profile[]): Profile[] {
  const builtIn = Object.entries(BUILT_IN_PROFILES).filter(([name]) => !findNamed(own, name));
  return [...own, ...builtIn.map(([name, specs]) => simpleProfile(name, specs))];
}

export function isProfileFile(reference: string): boolean {
  return /[\\/]|\.json$/i.test(reference);
}

/** One of `known` by name, or an Open Fixture Library file by its path from `folder`. */
export function findProfile(
  reference: string,
  mode: string | undefined,
  known: readonly Profile[],
  folder: string,
): Profile {
  if (isProfileFile(reference)) {
    const locate = (path: string): string => (isAbsolute(path) ? path : join(folder, path));
    // A rig written on Windows has backslashes.
    return readOflProfile(
      reference,
      locate(existsSync(locate(reference)) ? reference : reference.replaceAll("\\", "/")),
      mode,
    );
  }
  const profile = findNamed(known, reference);
  if (!profile) {
    throw unknownName(
      "profile",
      reference,
      known.map(({ name }) => name),
      "'tinkerforge dmx profile' lists them, and a file's name ends in .json",
    );
  }
  if (mode !== undefined) throw new TinkerforgeError("syntax", `the profile ${profile.name} has no modes`);
  return profile;
}
