import type { Suggester } from "../../grammar/definition.ts";
import { listProfiles } from "../profile/find-profile.ts";
import { loadRig } from "../rig/find-rig.ts";
import { ALL, selectFixtures } from "../rig/rig.ts";

/** Completes the names that the rig has. */
export const suggest: Suggester = async ({ slot, before, typed, given }, { host }) => {
  const rig = await loadRig(given.get("rig"), host.env, () => {});
  const names = (items: readonly { name: string }[] = []): string[] => items.map(({ name }) => name);
  if (slot.startsWith("profile")) return names(rig?.profiles ?? listProfiles([]));
  if (!rig) return [];
  if (slot === "scene" || slot === "sequence") return names(slot === "scene" ? rig.scenes : rig.sequences);
  if (slot === "fixture") return names(rig.fixtures);
  if (slot.startsWith("fixture")) return [...names(rig.fixtures), ...names(rig.groups), ALL];
  if (slot !== "channel=value...") return [];
  const channels = selectFixtures(
    rig,
    before.filter((word) => !word.includes("=")),
  ).flatMap(({ profile }) => profile.channels());
  const words = channels.flatMap(({ name, ranges }) =>
    typed.includes("=") ? ranges.map((range) => `${name}=${range.name}`) : [`${name}=`],
  );
  return [...new Set(words)];
};
