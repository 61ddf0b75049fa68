// Shares a colour out among a fixture's emitters.
import type { Triple } from "../colour/calibration.ts";
import type { Channel, Role } from "../profile/profile.ts";

export const PRIMARIES = ["red", "green", "blue"] as const;

/** Roughly what each emitter gives, as levels of red, green and blue. */
export const TINTS: Readonly<Partial<Record<Role, Triple>>> = {
  red: [1, 0, 0],
  green: [0, 1, 0],
  blue: [0, 0, 1],
  white: [1, 1, 1],
  "warm-white": [1, 197 / 255, 143 / 255],
  "cold-white": [212 / 255, 235 / 255, 1],
  amber: [1, 191 / 255, 0],
  lime: [0.75, 1, 0],
  indigo: [0.3, 0, 1],
  uv: [0.3, 0, 0.6],
  cyan: [0, 1, 1],
  magenta: [1, 0, 1],
  yellow: [1, 1, 0],
};

/** Warm and cold white together count as plain white. */
const WHITES: readonly (readonly Role[])[] = [["white"], ["warm-white", "cold-white"], ["warm-white"], ["cold-white"]];

export interface Mix {
  readonly shares: ReadonlyMap<Role, number>;
  /** The most of any primary that these emitters cannot give. */
  readonly missing: number;
}

/** As much of the colour as possible comes from the white that fits best, then from amber. The primaries supply the rest. */
export function mixWith(roles: ReadonlySet<Role>, rgb: Triple): Mix {
  const shares = new Map<Role, number>();
  let rest: readonly number[] = rgb;
  const tintOf = (group: readonly Role[]): Triple => TINTS[group.length > 1 ? "white" : (group[0] as Role)] as Triple;
  const room = (group: readonly Role[]): number =>
    Math.min(...tintOf(group).map((part, index) => (part > 0 ? (rest[index] as number) / part : 1)));
  const gain = (group: readonly Role[]): number => room(group) * tintOf(group).reduce((sum, part) => sum + part);
  const has = (group: readonly Role[]): boolean => group.every((role) => roles.has(role));
  const whites = WHITES.filter(has).sort((a, b) => gain(b) - gain(a));
  for (const group of [
    ...whites.slice(0, 1),
    ...(["amber", ...PRIMARIES] as const).map((role) => [role]).filter(has),
  ]) {
    const share = room(group);
    rest = tintOf(group).map((part, index) => Math.max(0, (rest[index] as number) - share * part));
    for (const role of group) shares.set(role, share);
  }
  return { shares, missing: Math.max(...rest) };
}

/** The emitters that shine together. A cell with red, green and blue mixes for itself; the rest form one more group. */
export function cellsOf(emitters: readonly Channel[]): Channel[][] {
  const cells = new Map<string, Channel[]>();
  for (const channel of emitters)
    cells.set(channel.section.join(), [...(cells.get(channel.section.join()) ?? []), channel]);
  const whole = [...cells.values()].filter((cell) => hasRoles(cell, PRIMARIES));
  // One cell and some further colours are a single lamp.
  if (whole.length === 1) return [[...emitters]];
  const inWhole = new Set(whole.flat());
  return [...whole, emitters.filter((channel) => !inWhole.has(channel))];
}

export function hasRoles(channels: readonly Channel[], roles: readonly Role[]): boolean {
  return roles.every((role) => channels.some((channel) => channel.role === role));
}
