// Keeps fixtures from strobing unless that is asked for, and opens them for steady light.
import { TinkerforgeError } from "../../protocol/errors.ts";
import { type Channel, rangeAt } from "../profile/profile.ts";
import type { Light } from "./look.ts";
import { valueAtShare, valueIn } from "./values.ts";

export interface Rules {
  readonly allowsStrobe: boolean;
  warn(message: string): void;
}

/** Throws if `value` would make the channel strobe, and that is not allowed. */
export function checkStrobe(channel: Channel, value: number, { allowsStrobe }: Rules): void {
  const range = rangeAt(channel, value);
  // Where every value is a strobe, the lowest is the best there is.
  if (allowsStrobe || range?.kind !== "strobe" || (value === 0 && steadyValue(channel) === undefined)) return;
  const hint = channel.name === "dimmer" ? "use --dimmer to dim it, or " : "";
  throw new TinkerforgeError(
    "invalidParameter",
    `${value} is in the strobe range ${range.from}-${range.to}, which can cause seizures; ${hint}add --allow-strobe if you mean it`,
  );
}

/** Opens closed shutters. */
export function openShutters(light: Light, { warn }: Rules): void {
  for (const channel of light.withRole("shutter")) {
    const kind = rangeAt(channel, light.get(channel))?.kind;
    const needsOpening =
      kind === "closed" || (kind === "idle" && channel.ranges.some((range) => range.kind === "open"));
    const steady = needsOpening ? steadyValue(channel) : light.get(channel);
    if (steady === undefined) {
      warn(`${light.fixture.name} may stay dark: its ${channel.name} has no range for steady light`);
    } else light.set(channel, steady);
  }
}

/** Ends any strobing that was there before, so that more light does not show it. */
export function calm(light: Light, { allowsStrobe, warn }: Rules): void {
  for (const channel of allowsStrobe ? [] : light.channels) {
    if (rangeAt(channel, light.get(channel))?.kind !== "strobe") continue;
    const steady = steadyValue(channel);
    if (steady === undefined) {
      warn(`${light.fixture.name} may strobe: its ${channel.name} has no range for steady light`);
    }
    light.set(channel, steady ?? 0);
  }
}

export function isShut(light: Light): boolean {
  return light.withRole("shutter").some((channel) => rangeAt(channel, light.get(channel))?.kind === "closed");
}

function steadyValue(channel: Channel): number | undefined {
  if (channel.role === "dimmer") return valueAtShare(channel, 1);
  const ofKind = (kind: string): Channel["ranges"][number] | undefined =>
    channel.ranges.find((range) => range.kind === kind);
  const range =
    ofKind("open") ??
    ofKind("idle") ??
    (channel.role === "shutter" ? undefined : channel.ranges.find(({ kind }) => kind !== "strobe"));
  return range && valueIn(channel, range);
}
