import { type Channel, rangeAt } from "../profile/profile.ts";
import { darken } from "./darken.ts";
import { type Light, Look } from "./look.ts";

/** Gives a fixture that was never set its maker's defaults, except in the channels that `keeps` picks. */
export function applyDefaults(light: Light, keeps: (channel: Channel) => boolean = () => false): void {
  if (!light.fixture.profile.channels().some(({ defaultValue }) => defaultValue) || !isUntouched(light)) return;
  for (const channel of light.switchesFirst()) {
    if (channel.defaultValue && isHarmless(light, channel) && !keeps(channel)) light.set(channel, channel.defaultValue);
  }
}

/** At all zeros, or at what a blackout makes of them. */
function isUntouched({ fixture, levels }: Light): boolean {
  if (levels.every((level) => level === 0)) return true;
  const dark = new Look().light(fixture);
  darken(dark);
  return levels.every((level, offset) => level === dark.levels[offset]);
}

function isHarmless({ fixture }: Light, channel: Channel): boolean {
  const { role, isOfLaser, defaultValue = 0 } = channel;
  const kind = rangeAt(channel, defaultValue)?.kind;
  if (kind === "idle") return true;
  if (kind === "strobe" || role === "fog" || role === "laser") return false;
  // On a laser, any shutter, colour or mode may be what lets the beam out.
  return !(fixture.profile.isLaser || isOfLaser) || role === "level";
}
