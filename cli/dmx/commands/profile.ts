import { findNamed } from "../../files/names.ts";
import type { Arguments } from "../../grammar/definition.ts";
import { type Entries, printRecords } from "../../output/records.ts";
import type { Session } from "../../session/session.ts";
import { doubtsOf } from "../look/doubts.ts";
import { findProfile, isProfileFile, listProfiles } from "../profile/find-profile.ts";
import { type Channel, maxOf, type Profile } from "../profile/profile.ts";
import { optionalRig } from "./context.ts";

export async function profile(args: Arguments, session: Session): Promise<void> {
  const [reference] = args.operands;
  const rig = reference && isProfileFile(reference) ? undefined : await optionalRig(args, session);
  const known = rig?.profiles ?? listProfiles([]);
  if (reference === undefined) {
    return printRecords(
      session,
      known.map(({ name }) => [["profile", name]]),
    );
  }
  // A fixture's name gives its profile with the roles that the rig has overridden.
  const fixture = findNamed(known, reference) ? undefined : findNamed(rig?.fixtures ?? [], reference);
  const found = fixture?.profile ?? findProfile(reference, args.text("mode"), known, ".");
  if (args.flag("roles")) {
    for (const doubt of doubtsOf(found, fixture?.kelvin !== undefined)) session.warn(doubt);
    return printRecords(session, found.channels().map(describeRole));
  }
  printRecords(session, [args.flag("ranges") ? describeRanges(found) : describeSlots(found)]);
}

function describeRole({ name, role, basis, section, ranges, defaultValue }: Channel): Entries {
  const spans = (kind: string): Entries => {
    const found = ranges.filter((range) => range.kind === kind).map(({ from, to }) => `${from}-${to}`);
    return found.length > 0 ? [[kind, found.join(",")]] : [];
  };
  return [
    ["channel", name],
    ["role", role],
    ["basis", basis],
    ...(role === "dimmer" && section.length > 0 ? [["section", section.join("-")] as const] : []),
    ...(defaultValue ? [["default", defaultValue] as const] : []),
    ...spans("strobe"),
    ...spans("program"),
  ];
}

function describeSlots({ slots }: Profile): Entries {
  return [["slot-count", slots.length], ...slots.map((label, offset) => [`slot-${offset + 1}`, label ?? ""] as const)];
}

/** The names and values that `set` takes. */
function describeRanges({ channels }: Profile): Entries {
  return channels().flatMap((channel): Entries => {
    const ranges = channel.ranges.length > 1 ? channel.ranges : [];
    return [
      [channel.name, `0-${maxOf(channel)}`],
      ...ranges.map(({ name, from, to }) => [`${channel.name}.${name}`, `${from}-${to}`] as const),
    ];
  });
}
