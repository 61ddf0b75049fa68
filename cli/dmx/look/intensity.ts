import type { Channel } from "../profile/profile.ts";
import type { Light } from "./look.ts";
import { isIntensity, shareAt, valueAtShare, valueIn } from "./values.ts";

export const FILTERS = ["cyan", "magenta", "yellow"] as const;

/** The channels that give light. Without red, green and blue, a fixture's cyan, magenta and yellow are filters. */
export function emittersOf(light: Light): Channel[] {
  const isSubtractive = light.withRole("red").length === 0;
  return light.channels.filter(
    (channel) =>
      isIntensity(channel) &&
      channel.role !== "dimmer" &&
      !(isSubtractive && FILTERS.some((role) => role === channel.role)),
  );
}

export function shareOf(light: Light, channel: Channel): number {
  return shareAt(channel, light.get(channel));
}

export function setShare(light: Light, channel: Channel, share: number): void {
  light.set(channel, valueAtShare(channel, share));
}

/** Sets the dimmers to `share`, or if that is undefined, brings those at zero to full. False if there are none. */
export function setDimmers(light: Light, share: number | undefined): boolean {
  const dimmers = light.withRole("dimmer");
  const hasMaster = dimmers.some(({ isPixel }) => !isPixel);
  for (const dimmer of dimmers) {
    // Dimming both the master and the cells would square the level.
    if (share !== undefined && !(hasMaster && dimmer.isPixel)) setShare(light, dimmer, share);
    else if (shareOf(light, dimmer) === 0) setShare(light, dimmer, 1);
    else light.set(dimmer, light.get(dimmer));
  }
  return dimmers.length > 0;
}

/**
 * Dims a fixture without a dimmer: its strongest colour goes to `share`, the others in proportion. False if it has
 * none.
 */
export function scaleEmitters(light: Light, share: number): boolean {
  const emitters = emittersOf(light);
  const strongest = Math.max(...emitters.map((channel) => shareOf(light, channel)));
  // A dark fixture has no colour to keep, so it comes up white.
  const white =
    [["white"], ["red", "green", "blue"]]
      .map((roles) => emitters.filter(({ role }) => roles.includes(role)))
      .find((found) => found.length > 0) ?? emitters;
  for (const channel of emitters) {
    setShare(
      light,
      channel,
      share * (strongest > 0 ? shareOf(light, channel) / strongest : Number(white.includes(channel))),
    );
  }
  return emitters.length > 0;
}

/** Takes away a fixture's light and nothing else. False if its profile shows no way to. */
export function darken(light: Light): boolean {
  const dimmers = light.withRole("dimmer");
  // One dimmer covers the whole fixture, and then the colour can stay for later.
  const channels = dimmers.length === 1 && !dimmers[0]?.isPixel ? dimmers : [...dimmers, ...emittersOf(light)];
  for (const channel of channels) setShare(light, channel, 0);
  if (dimmers.length > 0) return true;
  // A built-in program ignores the colours, so without a dimmer the shutter closes too.
  const shutters = light.withRole("shutter").flatMap((channel) =>
    channel.ranges
      .filter(({ kind }) => kind === "closed")
      .slice(0, 1)
      .map((range) => ({ channel, range })),
  );
  for (const { channel, range } of shutters) light.set(channel, valueIn(channel, range));
  return channels.length + shutters.length > 0;
}
