import { quote, TinkerforgeError } from "./errors.ts";

/** A word that is none of the names allowed in its place. Whoever prints it adds the nearest names. */
export class UnknownNameError extends TinkerforgeError {
  constructor(
    problem: string,
    readonly word: string,
    readonly names: readonly string[],
    /** Said when no name is near. */
    readonly fallback?: string,
  ) {
    super("syntax", problem);
  }
}

export function unknownName(what: string, word: string, names: Iterable<string>, fallback?: string): UnknownNameError {
  return new UnknownNameError(`unknown ${what} ${quote(word)}`, word, [...names], fallback);
}
