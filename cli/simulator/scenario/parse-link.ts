import { parseDurationMs } from "../../files/quantities.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import { LINK_KINDS, type LinkKind } from "../link.ts";

/** The name of a link, or a round trip with its unit. */
export function parseLink(text: string): LinkKind {
  const name = text.trim().toLowerCase().replace("wi-fi", "wifi");
  if (Object.hasOwn(LINK_KINDS, name)) return LINK_KINDS[name as keyof typeof LINK_KINDS];
  if (/^[\d.,+-]+\s*[a-z]+$/.test(name)) return { roundTripMs: parseDurationMs(name) };
  const names = Object.keys(LINK_KINDS).join(", ");
  throw new TinkerforgeError(
    "syntax",
    `${quote(text)} is no link; choose from ${names}, or give a round trip such as 30ms`,
  );
}
