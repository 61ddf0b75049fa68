import { foldName } from "../../../files/names.ts";
import { kindOf } from "./capabilities.ts";
import type { QxfChannel } from "./parse-qxf.ts";

/**
 * The fine channel of each coarse one that has any. The file does not link them, so they pair within their kind: by
 * name, then in order if there are as many of each, and else with the channel before.
 */
export function pairFineChannels(channels: readonly QxfChannel[]): Map<QxfChannel, QxfChannel> {
  const pairs = new Map<QxfChannel, QxfChannel>();
  for (const kind of new Set(channels.filter(({ isFine }) => isFine).map(kindOf))) {
    const alike = channels.filter((channel) => kindOf(channel) === kind);
    const free = (): QxfChannel[] => alike.filter((channel) => !channel.isFine && !pairs.has(channel));
    const stems = new Map(alike.map((channel) => [channel, stemOf(channel)]));
    const left: QxfChannel[] = [];
    for (const fine of alike.filter(({ isFine }) => isFine)) {
      const namesake = free().find((coarse) => stems.get(coarse) === stems.get(fine));
      if (namesake) pairs.set(namesake, fine);
      else left.push(fine);
    }
    const rest = free();
    left.forEach((fine, index) => {
      const coarse = rest.length === left.length ? rest[index] : channels[channels.indexOf(fine) - 1];
      if (coarse && rest.includes(coarse)) pairs.set(coarse, fine);
    });
  }
  return pairs;
}

function stemOf({ name }: QxfChannel): string {
  return foldName(name.replace(/fine|coarse|\b[lm]sb\b|\b(8|16)[ -]?bits?/gi, ""));
}
