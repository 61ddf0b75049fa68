// Relative changes: `+10%`, `-20`.
import { type Channel, maxOf } from "../profile/profile.ts";
import type { Fixture } from "../rig/rig.ts";
import { driveFor, lightFor, shareOf } from "./intensity.ts";
import type { Light, Look } from "./look.ts";
import { isIntensity, parseChannelValue, parseShare, valueAtShare } from "./values.ts";

/** A share of full, or with `isStep` a signed change of it. */
export interface Amount {
  readonly share: number;
  readonly isStep: boolean;
}

/** The direction and size of a step; undefined for text without a sign. */
export function splitStep(text: string): [sign: number, size: string] | undefined {
  const [, sign, size] = /^\s*([+\u2212-])([\d.].*)$/.exec(text) ?? [];
  return size === undefined ? undefined : [sign === "+" ? 1 : -1, size];
}

export function parseAmount(text: string): Amount {
  const step = splitStep(text);
  return { share: step ? step[0] * parseShare(step[1]) : parseShare(text), isStep: step !== undefined };
}

export function clamp(value: number, min = 0, max = 1): number {
  return Math.min(max, Math.max(min, value));
}

/** The value that a step leads to. It ends at the channel's limits, and short of a strobe range unless allowed. */
export function stepChannel(
  light: Light,
  channel: Channel,
  [sign, size]: [number, string],
  mayStrobe: boolean,
): number {
  const from = light.get(channel);
  const to =
    isIntensity(channel) && size.includes("%")
      ? valueAtShare(
          channel,
          driveFor(light, clamp(lightFor(light, shareOf(light, channel)) + sign * parseShare(size))),
        )
      : clamp(from + sign * parseChannelValue(channel, size), 0, maxOf(channel));
  return mayStrobe ? to : shortOfStrobe(channel, from, to);
}

/** Steps a raw level, short of any strobe range that one of the fixtures has there. */
export function stepSlot(look: Look, index: number, step: number, fixtures: readonly Fixture[]): void {
  const level = look.levels[index] as number;
  let change = clamp(level + step, 0, 255) - level;
  const fixture = fixtures.find(
    ({ address, profile }) => index >= address - 1 && index < address - 1 + profile.slots.length,
  );
  const light = fixture && look.light(fixture);
  const channel = light?.channels.find((each) => light.indexesOf(each).includes(index));
  if (light && channel) {
    const weight = 256 ** light.indexesOf(channel).reverse().indexOf(index);
    const from = light.get(channel);
    change = Math.trunc((shortOfStrobe(channel, from, from + change * weight) - from) / weight);
  }
  look.setSlot(index, level + change);
}

/** A strobe that already runs may be stepped within its range, and out of it. */
function shortOfStrobe({ ranges }: Channel, from: number, to: number): number {
  let end = to;
  for (const strobe of ranges.filter(({ kind }) => kind === "strobe")) {
    if (strobe.from > from) end = Math.min(end, strobe.from - 1);
    else if (strobe.to < from) end = Math.max(end, strobe.to + 1);
  }
  return end;
}
