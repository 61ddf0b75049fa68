import type { Arguments } from "../../shell/definition.ts";
import { type Entries, printRecords } from "../../shell/records.ts";
import type { Session } from "../../shell/session.ts";
import { findProfile, isProfileFile, listProfiles } from "../profile/find-profile.ts";
import { maxOf, type Profile } from "../profile/profile.ts";
import { optionalRig } from "./context.ts";

export async function profile(args: Arguments, session: Session): Promise<void> {
  const [reference] = args.operands;
  const known =
    reference && isProfileFile(reference) ? [] : ((await optionalRig(args, session))?.profiles ?? listProfiles([]));
  if (reference === undefined) {
    return printRecords(
      session,
      known.map(({ name }) => [["profile", name]]),
    );
  }
  const found = findProfile(reference, args.text("mode"), known, ".");
  printRecords(session, [args.flag("ranges") ? describeRanges(found) : describeSlots(found)]);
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
