// White light of a given temperature, from a temperature channel or a warm and cold pair.
import { type Channel, maxOf, type Range } from "../profile/profile.ts";
import { driveFor, emittersOf, setShare } from "./intensity.ts";
import type { Light } from "./look.ts";
import { hasRoles, PRIMARIES } from "./mix.ts";
import type { Warn } from "./rest.ts";
import { clamp } from "./steps.ts";

export const USUAL_KELVIN = [2700, 6500] as const;
/** A difference that nobody sees. */
const TOLERANCE_KELVIN = 50;

/** A way to a temperature: the nearest that it reaches, and whether its ends are guessed. */
interface Way {
  readonly reached: number;
  readonly isGuess: boolean;
  readonly subject: string;
  /** Returns whether it has set the emitters too. */
  take(scale: (emitter: Channel) => number): boolean;
}

/** Undefined if the fixture has no way, or would do better to mix the temperature from red, green and blue. */
export function findTemperature(light: Light, kelvin: number, warn: Warn): Way["take"] | undefined {
  const miss = ({ reached }: Way): number => Math.abs(reached - kelvin);
  const [way] = [...channelWays(light, kelvin), ...pairWays(light, kelvin)].sort(
    (a, b) => Number(a.isGuess) - Number(b.isGuess) || miss(a) - miss(b),
  );
  if (!way || (miss(way) > kelvin / 10 && hasRoles(light.channels, PRIMARIES))) return undefined;
  const { name } = light.fixture;
  if (way.isGuess) {
    warn(
      `${name}: its ${way.subject} is taken to span ${USUAL_KELVIN.join(" to ")} K; kelvin in the rig corrects that`,
    );
  }
  if (miss(way) > TOLERANCE_KELVIN) warn(`${name}: the nearest that its ${way.subject} gives is ${way.reached} K`);
  return way.take;
}

function channelWays(light: Light, kelvin: number): Way[] {
  const channels = light.channels.filter(
    ({ role, ranges }) => role === "temperature" || ranges.some(({ kelvin: ends }) => ends && ends[0] !== ends[1]),
  );
  const waysOf = (channel: Channel): (Way & { value: number })[] => {
    const whole: Range = { name: "", from: 0, to: maxOf(channel), kind: "level" };
    const stated = channel.ranges.filter((range) => range.kelvin);
    const sweeps = (channel.ranges.length > 0 ? channel.ranges : [whole]).filter(({ kind }) => kind === "level");
    const ranges = stated.length > 0 ? stated : sweeps.sort((a, b) => b.to - b.from - (a.to - a.from)).slice(0, 1);
    return ranges.map(({ from, to, kelvin: ends, isReversed }) => {
      const usual = light.fixture.kelvin ?? USUAL_KELVIN;
      const [start, end] = ends ?? (isReversed ? [usual[1], usual[0]] : usual);
      const reached = clamp(kelvin, Math.min(start, end), Math.max(start, end));
      const value = Math.round(from + (to - from) * (start === end ? 0.5 : (reached - start) / (end - start)));
      return { reached, value, isGuess: !ends && !light.fixture.kelvin, subject: channel.name, take };
    });
  };
  // Each cell may have a channel of its own.
  const take = (): boolean => {
    for (const channel of channels) {
      const [best] = waysOf(channel).sort((a, b) => Math.abs(a.reached - kelvin) - Math.abs(b.reached - kelvin));
      if (best) light.set(channel, best.value);
    }
    return false;
  };
  return channels.flatMap(waysOf);
}

function pairWays(light: Light, kelvin: number): Way[] {
  if (!hasRoles(light.channels, ["warm-white", "cold-white"])) return [];
  const [warm, cold] = light.fixture.kelvin ?? USUAL_KELVIN;
  const reached = clamp(kelvin, warm, cold);
  // Two whites mix about evenly in reciprocal temperature.
  const coldness = (1 / warm - 1 / reached) / (1 / warm - 1 / cold);
  const take: Way["take"] = (scale) => {
    for (const channel of emittersOf(light)) {
      const part = channel.role === "cold-white" ? coldness : channel.role === "warm-white" ? 1 - coldness : 0;
      setShare(light, channel, scale(channel) * driveFor(light, part / Math.max(coldness, 1 - coldness)));
    }
    return true;
  };
  return [{ reached, isGuess: !light.fixture.kelvin, subject: "warm and cold white", take }];
}
