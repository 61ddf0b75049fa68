export const EMITTERS = [
  "red",
  "green",
  "blue",
  "white",
  "warm-white",
  "cold-white",
  "amber",
  "lime",
  "indigo",
  "uv",
  "cyan",
  "magenta",
  "yellow",
] as const;

/** A `level` (pan, zoom) may be swept by a fade. A `selector` (wheel, program) and a `shutter` may not. */
export const ROLES = ["dimmer", ...EMITTERS, "shutter", "level", "selector"] as const;
export type Role = (typeof ROLES)[number];

/** `open` gives steady light, `closed` none, `idle` has no function, and a `choice` selects something. */
export type RangeKind = "level" | "open" | "closed" | "idle" | "strobe" | "choice";

export interface Range {
  readonly name: string;
  readonly from: number;
  readonly to: number;
  readonly kind: RangeKind;
  /** A level that is brightest at `from`. */
  readonly isReversed?: boolean;
}

/** One function of a fixture. Its values span all its slots: 0 to 65535 with two. */
export interface Channel {
  readonly name: string;
  readonly role: Role;
  /** Distances from the fixture's address, most significant first. */
  readonly offsets: readonly number[];
  readonly ranges: readonly Range[];
  /** Belongs to one cell of a matrix rather than to the whole fixture. */
  readonly isPixel?: boolean;
  /** Its meaning depends on another channel, and this is its name in every meaning. */
  readonly switchedAs?: string;
}

export interface Profile {
  readonly name: string;
  readonly mode?: string;
  /** What each address is called; `null` is unused. */
  readonly slots: readonly (string | null)[];
  /** The channels, given the fixture's levels by offset, or else at the maker's defaults. */
  channels(levels?: ArrayLike<number>): readonly Channel[];
}

export function maxOf({ offsets }: Pick<Channel, "offsets">): number {
  return 256 ** offsets.length - 1;
}

export function readChannel({ offsets }: Pick<Channel, "offsets">, levels: ArrayLike<number>): number {
  return offsets.reduce((value, offset) => value * 256 + (levels[offset] ?? 0), 0);
}

export function writeChannel({ offsets }: Channel, levels: Uint8Array, value: number): void {
  offsets.forEach((offset, index) => {
    levels[offset] = Math.floor(value / 256 ** (offsets.length - 1 - index)) % 256;
  });
}

export function rangeAt({ ranges }: Channel, value: number): Range | undefined {
  return ranges.find(({ from, to }) => value >= from && value <= to);
}

/** The values of a dimmer or emitter from dark to bright. */
export function levelSpan(channel: Channel): [dark: number, bright: number] {
  const [widest] = channel.ranges
    .filter(({ kind }) => kind === "level")
    .sort((a, b) => b.to - b.from - (a.to - a.from));
  if (!widest) return [0, maxOf(channel)];
  return widest.isReversed ? [widest.to, widest.from] : [widest.from, widest.to];
}
