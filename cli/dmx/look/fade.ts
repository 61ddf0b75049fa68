import { type Channel, isEmitter, levelSpan, rangeAt, SWEEPING, writeChannel } from "../profile/profile.ts";
import type { Fixture } from "../rig/rig.ts";
import { covers, emittersOf, shareOf } from "./intensity.ts";
import { type Light, Look } from "./look.ts";
import { isShut } from "./shutter.ts";
import { isIntensity, shareAt, valueAtShare } from "./values.ts";

/** The values that a channel moves between while the fade runs; equal ones hold it. */
type Course = readonly [from: number, to: number];

/** Builds the function that gives the levels on the way from `start` (progress 0) to `target` (progress 1). */
export function planFade(start: Look, target: Look, fixtures: readonly Fixture[]): (progress: number) => Uint8Array {
  const between = new Look(start.levels);
  const loose = new Set(target.touched);
  const moves = fixtures.flatMap((fixture) => {
    const before = start.light(fixture);
    const after = target.light(fixture);
    const { levels } = between.light(fixture);
    return after.channels
      .filter((channel) => after.isTouched(channel))
      .map((channel) => {
        for (const index of after.indexesOf(channel)) loose.delete(index);
        return { channel, levels, course: courseOf(channel, before, after) };
      });
  });
  return (progress) => {
    if (progress >= 1) return target.levels;
    const at = ([from, to]: Course): number => Math.round(from + (to - from) * progress);
    for (const index of loose) {
      between.levels[index] = at([start.levels[index] as number, target.levels[index] as number]);
    }
    for (const { channel, levels, course } of moves) writeChannel(channel, levels, at(course));
    return between.levels;
  };
}

/** Behind a dimmer that starts at nothing, a colour can change at once, so a fade up from dark has its new colour. */
function isUnseenColour(channel: Channel, before: Light, after: Light): boolean {
  if (!isEmitter(channel) && !["hue", "saturation", "temperature", "crossfade"].includes(channel.role)) return false;
  const dimmers = before.withRole("dimmer").filter((dimmer) => !dimmer.isPixel && covers(dimmer, channel));
  const isDark = (light: Light): boolean => dimmers.every((dimmer) => shareOf(light, dimmer) === 0);
  return isDark(before) && !isDark(after);
}

function courseOf(channel: Channel, before: Light, after: Light): Course {
  const from = before.get(channel);
  const to = after.get(channel);
  const [startKind, endKind] = [from, to].map((value) => rangeAt(channel, value)?.kind);
  const hasNewMeaning = !before.channels.some(
    ({ name, offsets }) => name === channel.name && offsets[0] === channel.offsets[0],
  );
  if (isUnseenColour(channel, before, after)) return [to, to];
  if (isIntensity(channel) && !hasNewMeaning) {
    // Behind a closed shutter the light was off, whatever its level said.
    const carriesLevel =
      channel.role === "dimmer" || (after.withRole("dimmer").length === 0 && emittersOf(after).includes(channel));
    const startShare = carriesLevel && isShut(before) && !isShut(after) ? 0 : shareAt(channel, from);
    const [dark, bright] = levelSpan(channel);
    const inSpan = (share: number): number => Math.round(dark + share * (bright - dark));
    return from === to && valueAtShare(channel, startShare) === from
      ? [from, from]
      : [inSpan(startShare), inSpan(shareAt(channel, to))];
  }
  const crossed = channel.ranges.filter((range) => range.to >= Math.min(from, to) && range.from <= Math.max(from, to));
  if (
    SWEEPING.includes(channel.role) &&
    !hasNewMeaning &&
    crossed.every(({ kind }) => kind === "level" || kind === "idle")
  ) {
    return [from, to];
  }
  // The rest snaps: at the start, unless that would cut the light or begin a strobe before the fade is over.
  const waits = (endKind === "closed" || endKind === "strobe") && startKind !== "strobe";
  return waits ? [from, from] : [to, to];
}
