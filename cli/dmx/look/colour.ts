import { TinkerforgeError } from "../../protocol/errors.ts";
import { drivesFor, isInGamut, mix, NOMINAL, nearestOnEdge, type Triple, type Xy } from "../colour/calibration.ts";
import { type Role, readChannel } from "../profile/profile.ts";
import { emittersOf, FILTERS, setShare, shareOf } from "./intensity.ts";
import type { Light } from "./look.ts";
import type { Rules } from "./shutter.ts";

const PRIMARIES = ["red", "green", "blue"] as const;

export interface Chromaticity {
  readonly xy: Xy;
  readonly clips: boolean;
  /** A colour temperature may be approximated on a light that nobody has measured. */
  readonly allowsGuess: boolean;
}

/** Whether the fixture can mix colours. Where they are behind a switch that is off, this turns it on. */
export function prepareColour(light: Light): boolean {
  const hasAll = (roles: readonly string[]): boolean =>
    roles.every((role) => light.channels.some((channel) => channel.role === role));
  if (hasAll(PRIMARIES) || hasAll(FILTERS)) return true;
  const { profile } = light.fixture;
  for (const trigger of light.channels.filter(({ switchedAs }) => !switchedAs)) {
    for (const { from } of trigger.offsets.length === 1 ? trigger.ranges : []) {
      const levels = light.levels.with(trigger.offsets[0] as number, from);
      if (!PRIMARIES.every((role) => profile.channels(levels).some((channel) => channel.role === role))) continue;
      light.set(trigger, readChannel(trigger, levels));
      return true;
    }
  }
  return false;
}

/** Sets red, green and blue, moves what they share to white if `usesWhite`, and turns every other emitter off. */
export function setColour(light: Light, rgb: Triple, scale: number, usesWhite: boolean): void {
  if (light.withRole("red").length === 0) {
    FILTERS.forEach((role, index) => {
      for (const channel of light.withRole(role)) setShare(light, channel, 1 - (rgb[index] as number));
    });
    return;
  }
  const white = usesWhite && light.withRole("white").length > 0 ? Math.min(...rgb) : 0;
  const shares = new Map<string, number>([
    ["white", white],
    ...PRIMARIES.map((role, index) => [role, (rgb[index] as number) - white] as const),
  ]);
  for (const channel of emittersOf(light)) setShare(light, channel, scale * (shares.get(channel.role) ?? 0));
}

/** The drives for a chromaticity, by the fixture's calibration. */
export function solve({ fixture }: Light, { xy, clips, allowsGuess }: Chromaticity, { warn }: Rules): Triple {
  const calibration = fixture.calibration ?? NOMINAL;
  if (!fixture.calibration && !allowsGuess) {
    throw new TinkerforgeError(
      "invalidParameter",
      "--xy needs the fixture's calibration in the rig; without one, use --color or --kelvin",
    );
  }
  if (!fixture.calibration) warn(`${fixture.name} has no calibration, so its colour is a guess from sRGB primaries`);
  if (isInGamut(calibration, xy)) return drivesFor(calibration, xy);
  const nearest = nearestOnEdge(calibration, xy);
  if (clips) return drivesFor(calibration, nearest);
  throw new TinkerforgeError(
    "invalidParameter",
    `${roundXy(xy)} is outside its gamut; --clip takes the nearest colour, ${roundXy(nearest)}`,
  );
}

/** The levels that red, green and blue have, and for a calibrated fixture the chromaticity that they give. */
export function measure(light: Light): { rgb: number[]; xy?: number[] } {
  const channels = PRIMARIES.flatMap((role) => light.withRole(role).slice(0, 1));
  const { calibration } = light.fixture;
  const xy =
    calibration && channels.length === 3
      ? mix(
          calibration,
          channels.map((channel) => shareOf(light, channel)),
        )
      : undefined;
  return { rgb: channels.map((channel) => light.get(channel)), xy: xy && roundXy(xy) };
}

/** Roughly what the fixture shows, as 8-bit RGB for a terminal. */
export function appearance(light: Light): Triple {
  const share = (role: Role, fallback: number): number =>
    light.withRole(role).map((channel) => shareOf(light, channel))[0] ?? fallback;
  const base = light.withRole("red").length > 0 ? 0 : 1;
  const level = (role: (typeof PRIMARIES)[number]): number =>
    Math.round(255 * share("dimmer", 1) * Math.min(1, share(role, base) + share("white", 0)));
  return [level("red"), level("green"), level("blue")];
}

function roundXy({ x, y }: Xy): number[] {
  return [x, y].map((value) => Number(value.toFixed(4)));
}
