// The one place that decides what a channel means: by the rig, else by what its file declares, else by its name.
import { requireNamed, withUniqueNames } from "../../files/names.ts";
import type { Channel, Profile, Range, Role } from "./profile.ts";
import { decideRanges } from "./range-meaning.ts";
import { colourByName, FLASHING, LASER, MOTION, roleByName, sectionByName, TUNING } from "./vocabulary.ts";

/** A range as its source gives it. */
export interface DeclaredRange extends Omit<Range, "kind"> {
  readonly kind?: Range["kind"];
  /** All that is said of it, folded. Left out where the words would mislead, as in `strobe reset`. */
  readonly label?: string;
}

/** A channel as its source gives it. */
export interface Declared extends Omit<Channel, "role" | "ranges" | "basis" | "section"> {
  /** What the file's capabilities amount to, unless they are generic. */
  readonly role?: Role;
  /** What the rig says, which is final. */
  readonly statedRole?: Role;
  readonly ranges: readonly DeclaredRange[];
}

type Layout = Pick<Profile, "name" | "mode" | "slots" | "isLaser">;

/** A profile whose verdicts are reached when first asked for. `declare` returns the same list for the same meanings. */
export function profileOf(
  layout: Layout,
  declare: (levels?: ArrayLike<number>) => readonly Declared[],
  overrides: ReadonlyMap<string, Role> = new Map(),
): Profile {
  const decided = new WeakMap<readonly Declared[], Channel[]>();
  return {
    ...layout,
    channels(levels) {
      const declared = declare(levels);
      if (!decided.has(declared)) decided.set(declared, decide(declared, overrides));
      return decided.get(declared) as Channel[];
    },
    withRoles: (roles) => profileOf(layout, declare, roles),
  };
}

/** The profile with the roles that a rig gives some of its channels. */
export function overrideRoles(profile: Profile, roles?: ReadonlyMap<string, Role>): Profile {
  if (!roles) return profile;
  const channels = profile.channels();
  const changed = profile.withRoles(
    new Map([...roles].map(([name, role]) => [requireNamed("channel", channels, name).name, role])),
  );
  return { ...profile, channels: changed.channels };
}

function decide(all: readonly Declared[], overrides: ReadonlyMap<string, Role>): Channel[] {
  const hasTemperature = all.some(({ name, role }) => (role ?? roleByName(name)) === "temperature");
  return withUniqueNames(all).map((channel, index) => {
    const { name } = all[index] as Declared;
    const statedRole = overrides.get(channel.name) ?? channel.statedRole;
    const [role, basis] = statedRole ? [statedRole, "rig" as const] : verdict({ ...channel, name }, hasTemperature);
    const section = statedRole === "dimmer" ? [] : sectionByName(name);
    return { ...channel, role, basis, section, ranges: decideRanges(channel, role, statedRole !== undefined) };
  });
}

function verdict({ name, role, ranges }: Declared, hasTemperature: boolean): [Role, Channel["basis"]] {
  const named = roleByName(name);
  const isLaser = LASER.test(name) && !MOTION.test(name) && role !== "level" && named !== "level";
  if (isLaser && ![role, named].some((each) => each === "shutter" || each === "flash-rate")) return ["laser", "name"];
  if (role) {
    const refined = refine(role, name, named);
    return refined && refined !== role ? [refined, "name"] : [role, "file"];
  }
  // A generic range in a file shows nothing to set a light by, unless the name is plain.
  const isGeneric = ranges.some(({ kind }) => kind !== undefined);
  const isDoubtful =
    (named === "crossfade" && !hasTemperature && !/colou?r/.test(name)) ||
    (isGeneric && named === "shutter" && !FLASHING.test(name));
  if (named && !isDoubtful) return [named, "name"];
  return [ranges.length > 0 && !isGeneric ? "selector" : "level", "guess"];
}

/** Files call much an intensity or a speed that their names tell apart. */
function refine(role: Role, name: string, named: Role | undefined): Role | undefined {
  if (role === "dimmer") {
    const isOther = named === "hue" || named === "saturation" || named === "fog" || /^(chase-)?programs/.test(name);
    return isOther ? named : colourByName(name);
  }
  if (role === "white" && (named === "warm-white" || named === "cold-white")) return named;
  if (role === "colour-wheel" && (/(^|-)ct[oc]$/.test(name) || /^(cyan|magenta|yellow)$/.test(name))) return named;
  if (role === "program" && TUNING.test(name) && !FLASHING.test(name)) return named === "temperature" ? named : "level";
  const isPlain = role === "level" || role === "selector" || role === "program";
  const startsFlashes = FLASHING.test(name) && !/duration|time|reset|auto|program/.test(name);
  if (isPlain && startsFlashes && (named === "flash-rate" || /^strobe?(-\d+)?$/.test(name))) return "flash-rate";
  return undefined;
}
