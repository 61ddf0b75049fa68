import { quote, TinkerforgeError } from "../../../protocol/errors.ts";
import { allPixelKeys, PIXEL_KEY } from "./matrix.ts";
import { capabilitiesOf, type OflChannel, type OflFixture } from "./schema.ts";

/** What a slot's name refers to. */
export interface Definition {
  readonly key: string;
  readonly channel: OflChannel;
  /** Which byte of the channel it is, or "switched" for an alias whose meaning that channel's value decides. */
  readonly part: number | "switched";
  readonly isPixel: boolean;
}

/**
 * Looks up the names that a fixture's modes use: channels, fine and switching aliases, and those made from templates.
 */
export function definitionFinder(fixture: OflFixture): (name: string) => Definition {
  const known = new Map(
    Object.entries(fixture.availableChannels).flatMap(([key, channel]) => namesOf(key, channel, false)),
  );
  const templates = Object.entries(fixture.templateChannels).flatMap(([key, channel]) => namesOf(key, channel, true));
  const pixelKeys = allPixelKeys(fixture);

  const fromTemplate = (name: string): Definition | undefined => {
    for (const [pattern, template] of templates) {
      const parts = pattern.split(PIXEL_KEY);
      const start = (parts[0] as string).length;
      const pixel = name.slice(start, start + (name.length - parts.join("").length) / (parts.length - 1));
      if (!pixelKeys.has(pixel) || parts.join(pixel) !== name) continue;
      const filled: Definition = JSON.parse(
        JSON.stringify(template).split(PIXEL_KEY).join(JSON.stringify(pixel).slice(1, -1)),
      );
      // An available channel wins over a template result of the same name.
      const override = known.get(filled.key)?.channel;
      return { ...filled, channel: override ?? filled.channel, isPixel: !/^(master|all)$/i.test(pixel) };
    }
    return undefined;
  };
  return (name) => {
    const definition = known.get(name) ?? fromTemplate(name);
    if (!definition) throw new TinkerforgeError("syntax", `the channel ${quote(name)} is used but not defined`);
    known.set(name, definition);
    return definition;
  };
}

function namesOf(key: string, channel: OflChannel, isPixel: boolean): [string, Definition][] {
  const bytes = [key, ...channel.fineChannelAliases].map((name, part): [string, Definition] => [
    name,
    { key, channel, part, isPixel },
  ]);
  const aliases = Object.keys(capabilitiesOf(channel)[0]?.switchChannels ?? {});
  return [
    ...bytes,
    ...aliases.map((name): [string, Definition] => [name, { key, channel, part: "switched", isPixel }]),
  ];
}
