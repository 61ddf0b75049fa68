import { TinkerforgeError } from "../../protocol/errors.ts";
import { drivesFor, isInGamut, mix, NOMINAL, nearestOnEdge, type Triple, type Xy } from "../colour/calibration.ts";
import { planckian } from "../colour/planckian.ts";
import { type Channel, readChannel } from "../profile/profile.ts";
import { driveFor, emittersOf, FILTERS, lightFor, setShare, shareOf } from "./intensity.ts";
import type { Light } from "./look.ts";
import { cellsOf, hasRoles, mixWith, PRIMARIES } from "./mix.ts";
import type { Rules } from "./shutter.ts";

export { appearance } from "./appearance.ts";

export interface Chromaticity {
  readonly xy: Xy;
  readonly clips: boolean;
  /** Set for a colour temperature, which may be approximated on a light that nobody has measured. */
  readonly kelvin?: number;
}

/** Whether the fixture can mix colours. Where they are behind a switch that is off, `maySwitch` turns it on. */
export function prepareColour(light: Light, maySwitch = true): boolean {
  if (hasRoles(light.channels, PRIMARIES) || hasRoles(light.channels, FILTERS)) return true;
  if (!maySwitch || !light.fixture.profile.channels().some(({ switchedAs }) => switchedAs)) return false;
  const { profile } = light.fixture;
  for (const trigger of light.channels.filter(({ switchedAs }) => !switchedAs)) {
    for (const { from, kind, isHazard } of trigger.offsets.length === 1 ? trigger.ranges : []) {
      if (kind === "strobe" || kind === "program" || isHazard || trigger.isOfLaser) continue;
      const levels = light.levels.with(trigger.offsets[0] as number, from);
      if (!PRIMARIES.every((role) => profile.channels(levels).some((channel) => channel.role === role))) continue;
      light.set(trigger, readChannel(trigger, levels));
      return true;
    }
  }
  return false;
}

/** Sets the filters, or mixes from the emitters and turns the unused ones off. `usesAll` adds the whites and amber. */
export function setColour(light: Light, rgb: Triple, scale: (emitter: Channel) => number, usesAll: boolean): void {
  FILTERS.forEach((role, index) => {
    for (const channel of light.withRole("red").length > 0 ? [] : light.withRole(role)) {
      setShare(light, channel, 1 - (rgb[index] as number));
    }
  });
  const cells = cellsOf(emittersOf(light));
  const isFiltered = light.withRole("red").length === 0 && hasRoles(light.channels, FILTERS);
  for (const cell of isFiltered ? [] : cells) {
    // Beside cells that can mix, a stray white or amber would only tint the colour.
    const isStray = cells.length > 1 && !hasRoles(cell, PRIMARIES);
    const { shares } = mixWith(new Set(usesAll && !isStray ? cell.map(({ role }) => role) : PRIMARIES), rgb);
    for (const channel of cell) setShare(light, channel, scale(channel) * (shares.get(channel.role) ?? 0));
  }
}

/** The drives for a chromaticity, by the fixture's calibration and curve. */
export function solve(light: Light, { xy, clips, kelvin }: Chromaticity, { warn }: Rules): Triple {
  const { fixture } = light;
  const calibration = fixture.calibration ?? NOMINAL;
  if (!fixture.calibration && kelvin === undefined) {
    throw new TinkerforgeError(
      "invalidParameter",
      "--xy needs the fixture's calibration in the rig; without one, use --color or --kelvin",
    );
  }
  if (!fixture.calibration) warn(`${fixture.name} has no calibration, so its colour is a guess from sRGB primaries`);
  const drives = (target: Xy): Triple =>
    drivesFor(calibration, target).map((share) => driveFor(light, share)) as unknown as Triple;
  if (isInGamut(calibration, xy)) return drives(xy);
  const nearest = nearestOnEdge(calibration, xy);
  if (clips) return drives(nearest);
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
          channels.map((channel) => lightFor(light, shareOf(light, channel))),
        )
      : undefined;
  return { rgb: channels.map((channel) => light.get(channel)), xy: xy && roundXy(xy) };
}

function roundXy({ x, y }: Xy): number[] {
  return [x, y].map((value) => Number(value.toFixed(4)));
}

export function whiteAt(kelvin: number, clips: boolean): Chromaticity {
  return { xy: planckian(kelvin), clips, kelvin };
}
