import { messageOf, printable } from "../protocol/errors.ts";
import { UnknownNameError } from "../protocol/unknown-name.ts";
import { nearestNames } from "./suggest.ts";

const MAX_LISTED_NAMES = 16;

/** An error as one line, with the nearest names if a word was mistyped. */
export function describeError(error: unknown): string {
  let cause = error;
  while (cause instanceof Error && !(cause instanceof UnknownNameError)) cause = cause.cause;
  return printable(messageOf(error) + (cause instanceof UnknownNameError ? advice(cause) : ""));
}

function advice({ word, names, fallback }: UnknownNameError): string {
  const nearest = nearestNames(word, names);
  if (nearest.length > 0) return `; did you mean ${nearest.join(" or ")}?`;
  if (fallback) return `; ${fallback}`;
  return names.length > 0 && names.length <= MAX_LISTED_NAMES ? `; choose from ${names.join(", ")}` : "";
}
