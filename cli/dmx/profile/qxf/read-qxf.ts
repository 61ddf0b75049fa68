import { readLimited } from "../../../files/read-file.ts";
import { within } from "../../../protocol/errors.ts";
import { chooseMode } from "../choose-mode.ts";
import { oflProfile } from "../ofl/ofl-profile.ts";
import type { OflMode } from "../ofl/schema.ts";
import type { Profile } from "../profile.ts";
import { parseQxf } from "./parse-qxf.ts";
import { toOfl } from "./to-ofl.ts";

const MAX_MIB = 2;

/** Reads one mode of a QLC+ fixture definition. The mode may be left out where there is only one. */
export function readQxfProfile(name: string, path: string, modeName?: string): Profile {
  const bytes = readLimited(path, MAX_MIB);
  return within(path, () => {
    const fixture = parseQxf(bytes);
    const mode = chooseMode(fixture.modes, modeName);
    const converted = toOfl(fixture, mode);
    const slots = mode.slots.map((slot) => slot?.name ?? null);
    return { ...oflProfile(name, converted, converted.modes[0] as OflMode), slots };
  });
}
