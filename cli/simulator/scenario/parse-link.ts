import { parseDurationMs } from "../../files/quantities.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import { LINK_KINDS, LINK_STATES, type LinkKind, type LinkState } from "../link.ts";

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

export function parseLinkState(text: string): LinkState {
  const state = LINK_STATES.find((name) => name === text.trim().toLowerCase());
  if (state) return state;
  throw new TinkerforgeError("syntax", `${quote(text)} is no state of a link; choose from ${LINK_STATES.join(", ")}`);
}
