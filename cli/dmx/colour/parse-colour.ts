import { colord, extend } from "colord";
import namesPlugin from "colord/plugins/names";
import { checkRange, parseDecimal, parseWhole } from "../../files/quantities.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Triple, Xy } from "./calibration.ts";

extend([namesPlugin as unknown as Parameters<typeof extend>[0][number]]);

/** Names that lighting has and CSS lacks. And on a lamp, green is the green LED at full, not CSS's half. */
const LIGHTING_NAMES = new Map([
  ["green", "#00ff00"],
  ["amber", "#ffbf00"],
  ["warmwhite", "#ffc58f"],
  ["coolwhite", "#d4ebff"],
]);

/** Channel levels from 0 to 1, for a name, hex or `r,g,b`. No gamma is applied: `#808080` is half drive. */
export function parseColour(text: string): Triple {
  const parts = text.split(",");
  if (parts.length === 3 && !text.includes("(")) {
    return parts.map((part) => parseWhole(part, 0, 255) / 255) as unknown as Triple;
  }
  const colour = readColour(text);
  if (colour) return colour;
  throw new TinkerforgeError(
    "syntax",
    `${quote(text)} is not a colour; give a name such as orange, hex such as '#ff8000', or r,g,b`,
  );
}

/** The levels for a name or hex; undefined for any other text. */
export function readColour(text: string): Triple | undefined {
  const word = text
    .toLowerCase()
    .replace(/(?<=[a-z])[ _-](?=[a-z])/g, "")
    .trim();
  const hex = /^(?:#|0x)?([\da-f]{6})$|^#([\da-f]{3})$/.exec(word);
  const isName = /^[a-z]+$/.test(word) && !(word in Object.prototype);
  if (!hex && !isName) return undefined;
  const colour = colord(hex ? `#${hex[1] ?? hex[2]}` : (LIGHTING_NAMES.get(word) ?? word));
  if (!colour.isValid()) return undefined;
  const { r, g, b } = colour.toRgb();
  return [r / 255, g / 255, b / 255];
}

export function parseXy(text: string): Xy {
  const parts = text.split(",");
  if (parts.length !== 2) throw new TinkerforgeError("syntax", `${quote(text)} is not x,y, such as 0.3127,0.3290`);
  const [x, y] = parts.map((part) => checkRange(parseDecimal(part), 0, 1)) as [number, number];
  return { x, y };
}
