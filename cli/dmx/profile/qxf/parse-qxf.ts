// The parts of a QLC+ fixture definition that matter here.

import { UNIVERSE_SIZE } from "../../../devices/dmx-line.ts";
import { withUniqueNames } from "../../../files/names.ts";
import { quote } from "../../../protocol/errors.ts";
import { Tag } from "./xml.ts";

export interface QxfFixture {
  /** Such as `Moving Head` or `Smoke`. */
  readonly type: string;
  readonly channels: ReadonlyMap<string, QxfChannel>;
  readonly modes: readonly QxfMode[];
}

export interface QxfChannel {
  readonly name: string;
  /** A channel has either a preset or a group; what it lacks is empty. */
  readonly preset: string;
  readonly group: string;
  readonly colour: string;
  readonly isFine: boolean;
  readonly defaultValue: number;
  readonly ranges: readonly QxfRange[];
}

export interface QxfRange {
  readonly from: number;
  readonly to: number;
  readonly label: string;
  readonly preset: string;
  /** Colours, pictures or frequencies. */
  readonly resources: readonly string[];
  /** While the range is active in `mode`, the slot of `channel` means `target`. */
  readonly aliases: readonly { readonly mode: string; readonly channel: string; readonly target: string }[];
}

export interface QxfMode {
  /** Numbered where the file repeats `statedName`. */
  readonly name: string;
  readonly statedName: string;
  readonly slots: readonly (QxfChannel | null)[];
  /** The offsets of each cell. */
  readonly heads: readonly (readonly number[])[];
}

const MAX_MODES = 1000;
const MAX_RANGES = 1000;

export function parseQxf(bytes: Buffer): QxfFixture {
  const root = Tag.parse(bytes);
  if (!root.is("FixtureDefinition")) root.fail("not a QLC+ fixture, which starts with <FixtureDefinition>");
  const channels = new Map<string, QxfChannel>();
  for (const channel of root.children("Channel").map(parseChannel)) {
    if (!channels.has(channel.name)) channels.set(channel.name, channel);
  }
  const modes = root.children("Mode");
  if (modes.length === 0) root.fail("this QLC+ fixture has no <Mode>; add one in the fixture editor");
  modes[MAX_MODES]?.fail(`more than ${MAX_MODES} modes`);
  return {
    type: root.children("Type")[0]?.text.trim() ?? "",
    channels,
    modes: withUniqueNames(modes.map((mode) => parseMode(mode, channels))),
  };
}

function parseChannel(tag: Tag): QxfChannel {
  const preset = tag.attribute("Preset")?.trim() ?? "";
  const [group] = tag.children("Group");
  const ranges = tag.children("Capability");
  ranges[MAX_RANGES]?.fail(`more than ${MAX_RANGES} capabilities in one channel`);
  return {
    name: tag.required("Name"),
    preset,
    group: group?.text.trim() ?? "",
    colour: tag.children("Colour")[0]?.text.trim() ?? "",
    isFine: /Fine$/i.test(preset) || group?.whole(1, "Byte", 0) === 1,
    defaultValue: tag.whole(255, "Default", 0),
    ranges: ranges.map(parseRange).sort((a, b) => a.from - b.from),
  };
}

function parseRange(tag: Tag): QxfRange {
  const from = tag.whole(255, "Min");
  const to = tag.whole(255, "Max");
  if (from > to) tag.fail(`Min ${from} is above Max ${to}`);
  return {
    from,
    to,
    label: tag.text.trim(),
    preset: tag.attribute("Preset")?.trim() ?? "",
    // Files older than QLC+ 4.12 have Color and Color2.
    resources: ["Res1", "Res2", "Color", "Color2"].flatMap((name) => tag.attribute(name) ?? []),
    aliases: tag.children("Alias").map((alias) => ({
      mode: alias.required("Mode"),
      channel: alias.required("Channel"),
      target: alias.required("With"),
    })),
  };
}

function parseMode(tag: Tag, channels: QxfFixture["channels"]): QxfMode {
  const slots: QxfChannel[] = [];
  for (const slot of tag.children("Channel")) {
    const offset = slot.whole(UNIVERSE_SIZE - 1, "Number");
    if (slots[offset]) slot.fail(`the mode has two channels with Number ${offset}`);
    slots[offset] =
      channels.get(slot.text) ??
      channels.get(slot.text.trim()) ??
      slot.fail(`the channel ${quote(slot.text)} is used but not defined`);
  }
  const name = tag.required("Name");
  return {
    name,
    statedName: name,
    slots: Array.from(slots, (slot) => slot ?? null),
    heads: tag.children("Head").map((head) => head.children("Channel").map((slot) => slot.whole(UNIVERSE_SIZE - 1))),
  };
}
