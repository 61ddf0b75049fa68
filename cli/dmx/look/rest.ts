// Where a channel does nothing of its own accord, and how programs are ended.
import { type Channel, type Range, rangeAt } from "../profile/profile.ts";
import { SAYS_MANUAL, SAYS_SERVICE } from "../profile/vocabulary.ts";
import type { Light } from "./look.ts";
import { valueAtShare, valueIn } from "./values.ts";

export type Warn = (message: string) => void;

/** A value in the first range of the first of these kinds that the channel has. */
export function valueOfKind(channel: Channel, ...kinds: Range["kind"][]): number | undefined {
  const [range] = kinds.flatMap((kind) => channel.ranges.filter((each) => each.kind === kind));
  return range && valueIn(channel, range);
}

/** A value that neither strobes nor runs a program, and leaves the light to the other channels. */
export function steadyValue(channel: Channel): number | undefined {
  const { role, ranges } = channel;
  if (role === "dimmer") return valueAtShare(channel, 1);
  if (role === "laser" || role === "fog") return offValue(channel);
  const plain = valueOfKind(channel, "open", "idle");
  if (plain !== undefined || role === "shutter") return plain;
  const quiet = ranges.filter(({ kind, name }) => (kind === "choice" || kind === "level") && !SAYS_SERVICE.test(name));
  const range = quiet.find(({ name }) => SAYS_MANUAL.test(name)) ?? (rangeAt(channel, 0) && quiet[0]);
  if (range) return range.from === 0 ? 0 : valueIn(channel, range);
  return rangeAt(channel, 0) ? undefined : 0;
}

/** The value that ends fog or a laser. */
export function offValue(channel: Channel): number | undefined {
  const lowest = rangeAt(channel, 0);
  const startsAtNothing = !lowest || (lowest.kind === "level" && !lowest.isReversed);
  return valueOfKind(channel, "closed", "idle") ?? (startsAtNothing ? 0 : undefined);
}

function runsProgram(light: Light, channel: Channel): boolean {
  const value = light.get(channel);
  const range = rangeAt(channel, value);
  const isUnlabelled = !range || (range.kind === "level" && channel.basis !== "file");
  return isUnlabelled ? channel.role === "program" && value > 0 : range.kind === "program";
}

/** Ends the programs of the channels that `matters` picks. `prefersDark` ends strobes too, and may use a blackout range. */
export function stopPrograms(
  light: Light,
  warn: Warn,
  { matters, prefersDark }: { matters?: (channel: Channel) => boolean; prefersDark?: boolean },
): void {
  for (const channel of light.switchesFirst()) {
    const isStrobing = prefersDark && rangeAt(channel, light.get(channel))?.kind === "strobe";
    if (!(isStrobing || runsProgram(light, channel)) || matters?.(channel) === false) continue;
    const rest = prefersDark
      ? channel.role === "dimmer"
        ? valueAtShare(channel, 0)
        : (steadyValue(channel) ?? valueOfKind(channel, "closed"))
      : steadyValue(channel);
    if (rest !== undefined) light.set(channel, rest);
    else if (!(isStrobing && channel.basis === "file" && /shutter|flash-rate/.test(channel.role)))
      warn(`${light.fixture.name} may run a program: its ${channel.name} has no range that ends it`);
  }
}
