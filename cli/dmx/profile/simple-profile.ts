// Profiles as a rig states them: a list of channels, of which only the name is needed.
import { foldName, withUniqueNames } from "../../files/names.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import { type Channel, EMITTERS, maxOf, type Profile, type Range, type RangeKind, type Role } from "./profile.ts";

export interface ChannelSpec {
  readonly name: string;
  readonly role?: Role;
  readonly ranges?: Iterable<readonly [name: string, span: readonly [from: number, to: number]]>;
}

const UNUSED = /^(|-|~|null|none|unused|reserved)$/;
const word = (pattern: string): RegExp => new RegExp(`(^|-)(${pattern})\\d*(-|$)`);

/** The first match decides. */
const ROLE_NAMES: readonly (readonly [RegExp, Role])[] = [
  [/strob|shutter|flash/, "shutter"],
  [word("speed|curve|time"), "level"],
  [
    word("programs?|modes?|effects?|macros?|presets?|wheel|gobo|prism|function|control|reset|colou?rs?|auto|sound"),
    "selector",
  ],
  [word("dimmer|dimming|dim|intensity|brightness|master"), "dimmer"],
  [/^r\d*$/, "red"],
  [/^g\d*$/, "green"],
  [/^b\d*$/, "blue"],
  [/^w\d*$/, "white"],
  ...EMITTERS.toSorted((a, b) => b.length - a.length).map((role) => [word(role), role] as const),
];

export function simpleProfile(name: string, specs: readonly ChannelSpec[]): Profile {
  const labels = specs.map((spec) => foldName(spec.name));
  const drafts: (ChannelSpec & { offsets: number[] })[] = [];
  specs.forEach((spec, offset) => {
    const label = labels[offset] as string;
    const coarse = label.endsWith("-fine")
      ? drafts.findLast((draft) => `${draft.name}-fine` === label && draft.offsets.length === 1)
      : undefined;
    if (coarse) coarse.offsets.push(offset);
    else if (!UNUSED.test(label)) drafts.push({ ...spec, name: label, offsets: [offset] });
  });
  const channels = withUniqueNames(drafts.map(toChannel));
  const slots = labels.map((label, offset) =>
    UNUSED.test(label) ? null : (channels.find(({ offsets }) => offsets[0] === offset)?.name ?? label),
  );
  return { name, slots, channels: () => channels };
}

function toChannel({ name, offsets, ...spec }: ChannelSpec & { offsets: number[] }): Channel {
  const spans = [...(spec.ranges ?? [])];
  const role =
    spec.role ?? ROLE_NAMES.find(([pattern]) => pattern.test(name))?.[1] ?? (spans.length > 0 ? "selector" : "level");
  const max = maxOf({ offsets });
  const ranges = spans.map(
    ([label, [from, to]]): Range => ({ name: foldName(label), from, to, kind: kindOf(foldName(label), role) }),
  );
  for (const range of ranges) {
    const rival = ranges.find((other) => other !== range && other.from <= range.to && range.from <= other.to);
    if (rival) throw new TinkerforgeError("syntax", `the ranges ${range.name} and ${rival.name} of ${name} overlap`);
    if (range.to > max) throw new TinkerforgeError("syntax", `the range ${range.name} of ${name} ends above ${max}`);
  }
  if (role === "shutter") {
    // Where nothing is stated, only 0 is taken to be steady.
    if (!ranges.some(({ from }) => from === 0)) ranges.push({ name: "off", from: 0, to: 0, kind: "idle" });
    ranges.push(...gapsIn(ranges, max).map(([from, to]): Range => ({ name: "strobe", from, to, kind: "strobe" })));
  } else if (role !== "selector" && ranges.length > 0) {
    ranges.push(...gapsIn(ranges, max).map(([from, to]): Range => ({ name: "level", from, to, kind: "level" })));
  }
  return { name, role, offsets, ranges: withUniqueNames(ranges).sort((a, b) => a.from - b.from) };
}

function kindOf(name: string, role: Role): RangeKind {
  if (/^(closed?|blackout|dark)$/.test(name)) return "closed";
  if (/^(open|on|steady|full)$/.test(name)) return "open";
  if (/^(none|no-.*|(.*-)?off)$/.test(name)) return "idle";
  if (/strob|flash|pulse/.test(name) || role === "shutter") return "strobe";
  return role === "selector" || !/^(dim|level|intensity|brightness)/.test(name) ? "choice" : "level";
}

function gapsIn(ranges: readonly Range[], max: number): [number, number][] {
  const sorted = ranges.toSorted((a, b) => a.from - b.from);
  const gaps = [-1, ...sorted.map(({ to }) => to)].map((end, index): [number, number] => [
    end + 1,
    (sorted[index]?.from ?? max + 1) - 1,
  ]);
  return gaps.filter(([from, to]) => from <= to);
}
