import { existsSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { findNamed } from "../../files/names.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { unknownName } from "../../protocol/unknown-name.ts";
import { BUILT_IN_PROFILES } from "./built-in.ts";
import { readOflProfile } from "./ofl/read-ofl.ts";
import type { Profile } from "./profile.ts";
import { fixtureFormat } from "./qxf/file-format.ts";
import { readQxfProfile } from "./qxf/read-qxf.ts";
import { simpleProfile } from "./simple-profile.ts";

/** A rig's own profiles, then the built-in ones that they do not replace. */
export function listProfiles(own: readonly Profile[]): Profile[] {
  const builtIn = Object.entries(BUILT_IN_PROFILES).filter(([name]) => !findNamed(own, name));
  return [...own, ...builtIn.map(([name, specs]) => simpleProfile(name, specs))];
}

export function isProfileFile(reference: string): boolean {
  return /[\\/]|\.(json|qxf|gdtf)$/i.test(reference);
}

/** One of `known` by name, or a fixture file by its path from `folder`. */
export function findProfile(
  reference: string,
  mode: string | undefined,
  known: readonly Profile[],
  folder: string,
): Profile {
  const profile = findNamed(known, reference);
  // A rig's own profile may be called `par.qxf`.
  if (isProfileFile(reference) && !(profile && /^[^\\/]*\.(qxf|gdtf)$/i.test(reference))) {
    const locate = (path: string): string => (isAbsolute(path) ? path : join(folder, path));
    // A rig written on Windows has backslashes.
    const path = locate(existsSync(locate(reference)) ? reference : reference.replaceAll("\\", "/"));
    return (fixtureFormat(path) === "qxf" ? readQxfProfile : readOflProfile)(reference, path, mode);
  }
  if (!profile) {
    throw unknownName(
      "profile",
      reference,
      known.map(({ name }) => name),
      "'tinkerforge dmx profile' lists them, and a file's name ends in .json or .qxf",
    );
  }
  if (mode !== undefined) throw new TinkerforgeError("syntax", `the profile ${profile.name} has no modes`);
  return profile;
}
