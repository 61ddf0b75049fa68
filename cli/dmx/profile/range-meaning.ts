// The second half of a verdict: what each range of a channel does.
import { withUniqueNames } from "../../files/names.ts";
import type { Declared, DeclaredRange } from "./meaning.ts";
import { EMITTERS, maxOf, type Range, type RangeKind, type Role, SELECTING } from "./profile.ts";
import * as words from "./vocabulary.ts";

/** With `isStated`, the rig has given the role, and a range is a program only if that role allows it. */
export function decideRanges(channel: Declared, role: Role, isStated: boolean): Range[] {
  const flashes = role === "shutter" || role === "flash-rate";
  const flashesThroughout = role === "flash-rate" || (role === "shutter" && channel.role !== "shutter");
  const ranges = channel.ranges.flatMap((declared): Range[] => {
    const found = declared.kind
      ? reviseKind(declared, declared.kind, role, flashesThroughout)
      : kindByName(declared, channel.name, role);
    const range = { ...declared, kind: found === "program" && isStated && role !== "program" ? "choice" : found };
    const isBareRate = flashes && range.kind === "strobe" && declared.kind === "level" && range.from === 0;
    return isBareRate && range.to > 0 ? [OFF, { ...range, from: 1 }] : [range];
  });
  // Where nothing is stated, only 0 is taken to be steady.
  if (flashes && !ranges.some(({ from }) => from === 0)) ranges.push(OFF);
  if (flashes || (ranges.length > 0 && !SELECTING.includes(role))) {
    const kind = flashes ? "strobe" : "level";
    ranges.push(...gapsIn(ranges, maxOf(channel)).map(([from, to]): Range => ({ name: kind, from, to, kind })));
  }
  return withUniqueNames(ranges).sort((a, b) => a.from - b.from);
}

const OFF: Range = { name: "off", from: 0, to: 0, kind: "idle" };

/** A file's types are coarse: an `Effect` may be a strobe, a blackout or plain DMX control. */
function reviseKind({ label = "" }: DeclaredRange, kind: RangeKind, role: Role, flashesThroughout: boolean): RangeKind {
  if (kind === "open" || kind === "closed" || kind === "strobe") return kind;
  if (kind === "idle" && words.saysStrobe(label) && !words.SAYS_NOTHING.test(label)) return "strobe";
  if (kind === "idle") return words.SAYS_DARK.test(label) && role !== "fog" ? "closed" : kind;
  if (words.saysStrobe(label)) return "strobe";
  if (words.SAYS_DARK.test(label) || (label === "off" && role === "dimmer")) return "closed";
  if (words.SAYS_NOTHING.test(label) && (kind === "program" || role !== "selector")) return "idle";
  if (kind === "program" && words.SAYS_MANUAL.test(label) && !words.SAYS_PROGRAM.test(label)) return "choice";
  if (kind === "program" && (role === "level" || role === "temperature")) return "level";
  const isLight = role === "dimmer" || EMITTERS.some((each) => each === role);
  if (isLight && words.SAYS_AUTOMATIC.test(label) && !/dimm|intensity|bright|\d-100/.test(label)) return "program";
  return flashesThroughout && kind === "level" ? "strobe" : kind;
}

function kindByName({ name, from }: DeclaredRange, channelName: string, role: Role): RangeKind {
  // What is `on` in a channel named strobe is the strobe.
  const switchesStrobe = name === "on" && words.FLASHING.test(channelName) && !/shutter|dimmer/.test(channelName);
  if (words.saysStrobe(name) || switchesStrobe) return "strobe";
  if (words.SAYS_DARK.test(name) || (name === "off" && role === "dimmer")) return "closed";
  if (words.SAYS_OPEN.test(name) && role !== "program") return "open";
  if (words.SAYS_NOTHING.test(name)) return "idle";
  if (role === "shutter" || role === "flash-rate") return "strobe";
  if (!SELECTING.includes(role)) return /^(dim|level|intensity|brightness)/.test(name) ? "level" : "choice";
  const isProgram = words.SAYS_PROGRAM.test(name) || (role === "program" && from > 0 && !words.SAYS_MANUAL.test(name));
  return isProgram ? "program" : "choice";
}

function gapsIn(ranges: readonly Range[], max: number): [number, number][] {
  const sorted = ranges.toSorted((a, b) => a.from - b.from);
  const gaps = [-1, ...sorted.map(({ to }) => to)].map((end, index): [number, number] => [
    end + 1,
    (sorted[index]?.from ?? max + 1) - 1,
  ]);
  return gaps.filter(([from, to]) => from <= to);
}
