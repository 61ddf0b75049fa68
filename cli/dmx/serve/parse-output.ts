import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import { unknownName } from "../../protocol/unknown-name.ts";
import type { Output, OutputKind } from "./output.ts";
import { artnet } from "./outputs/artnet.ts";
import { enttec } from "./outputs/enttec.ts";
import { openDmx } from "./outputs/open-dmx.ts";
import { sacn } from "./outputs/sacn.ts";
import { udmx } from "./outputs/udmx.ts";

const KINDS: Readonly<Record<string, OutputKind>> = { udmx, "open-dmx": openDmx, enttec, artnet, sacn };

/** Reads `<kind>:<where>[,<option>[=<value>]]...`. */
export function parseOutput(text: string): Output {
  const [target = "", ...words] = text.split(/,(?=[a-z-]+(?:[=,]|$))/i);
  const name = target.split(":", 1)[0]?.toLowerCase() ?? "";
  const kind = Object.hasOwn(KINDS, name) ? KINDS[name] : undefined;
  if (!kind) throw unknownName("output", name, Object.keys(KINDS));
  const match = kind.pattern.exec(target.slice(name.length));
  if (!match) throw new TinkerforgeError("syntax", `${quote(target)} is not of the form ${kind.form}`);
  const options = words.map((word): [string, string] => {
    const [key = "", value = ""] = word.split(/=(.*)/s);
    if (kind.options.includes(key.toLowerCase())) return [key.toLowerCase(), value];
    throw unknownName("option", key, kind.options, `${name} takes ${kind.options.join(", ") || "none"}`);
  });
  return kind.create(match.slice(1), new Map(options));
}
