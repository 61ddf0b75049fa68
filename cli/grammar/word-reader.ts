import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import type { Option } from "./options.ts";

/** The options given at one level, by full name; a flag's value is empty. */
export type Given = Map<string, string>;

/** Stands between the values of a repeatable option. */
const JOINT = "\0";
const NEGATIVE_NUMBER = /^-\.?\d/;
const PLACE_ADVICE = "Each option goes right after the word it belongs to";
const DASH_ADVICE = "For arguments that start with a dash, write -- -- right after the function";

/** Walks a command line by the rules of Python's argparse, which the Shell bindings use. */
export class WordReader {
  private index = 0;
  private isPastOptions = false;
  /** An unknown option counts only at the end of its level, since one that ends the command may still follow. */
  private stray: Error | undefined;

  constructor(
    private readonly words: readonly string[],
    private readonly disabled: ReadonlySet<string>,
  ) {}

  /** Adds options to `given` up to the next argument, and returns that. Nothing is read after a final option. */
  nextArgument(options: readonly Option[], given: Given): string | undefined {
    while (this.index < this.words.length) {
      const word = this.words[this.index++] as string;
      if (this.isPastOptions || word[0] !== "-") return word;
      if (word === "--") {
        this.isPastOptions = true;
        continue;
      }
      const option = this.match(word, options);
      const earlier = option?.isRepeatable && given.has(option.name) ? given.get(option.name) + JOINT : "";
      if (option?.cancels) given.delete(option.cancels);
      if (option) given.set(option.name, earlier + this.valueFor(option, word, options));
      else if (looksLikeArgument(word)) return word;
      else this.stray ??= unknownOption(word, options);
      if (option?.isFinal) {
        this.index = this.words.length;
        this.stray = undefined;
      }
    }
    this.refuseStray();
    return undefined;
  }

  /** Goes on to the next level. A `--` covers one level only, and one right after a level's last word is still its own. */
  descend(): void {
    this.refuseStray();
    if (!this.isPastOptions && this.words[this.index] === "--") this.index++;
    this.isPastOptions = false;
  }

  /** Reads the rest of the line, where options and arguments mix. */
  remainingArguments(options: readonly Option[], given: Given): string[] {
    const found: string[] = [];
    for (let word = this.nextArgument(options, given); word !== undefined; word = this.nextArgument(options, given)) {
      found.push(word);
    }
    return found;
  }

  /** Reads the rest of a line that takes no more arguments. */
  remainingOptions(options: readonly Option[]): Given {
    const given: Given = new Map();
    const [extra] = this.remainingArguments(options, given);
    if (extra === undefined || given.has("help")) return given;
    throw new TinkerforgeError("syntax", `unexpected argument ${quote(extra)}`);
  }

  /** The words not read yet, for a command with a parser of its own. */
  rest(): string[] {
    this.refuseStray();
    return this.words.slice(this.index);
  }

  private refuseStray(): void {
    if (this.stray) throw this.stray;
  }

  private match(word: string, options: readonly Option[]): Option | undefined {
    const name = word === "-h" ? "help" : /^--([^=]+)/.exec(word)?.[1];
    if (name === undefined) return options.find(({ letter }) => letter && word === `-${letter}`);
    const exact = options.filter((option) => option.name === name);
    const matches = exact.length > 0 ? exact : options.filter((option) => option.name.startsWith(name));
    const preferred = matches.filter((option) => !option.isAdded && !this.disabled.has(option.name));
    const [option, other] = preferred.length > 0 ? preferred : matches;
    if (other) {
      const names = matches.map((each) => `--${each.name}`).join(" or ");
      throw new TinkerforgeError("syntax", `--${name} is ambiguous: it could be ${names}`);
    }
    if (option && this.disabled.has(option.name)) {
      throw new TinkerforgeError("syntax", `--${option.name} is disabled; listen needs --enable-${option.name} for it`);
    }
    return option;
  }

  private valueFor(option: Option, word: string, options: readonly Option[]): string {
    const equals = word.indexOf("=");
    if (!option.value && equals >= 0) throw new TinkerforgeError("syntax", `--${option.name} takes no value`);
    if (!option.value) return "";
    if (equals >= 0) return word.slice(equals + 1);
    const next = this.words[this.index++];
    if (next !== undefined && (next[0] !== "-" || (looksLikeArgument(next) && !this.match(next, options)))) return next;
    const hint = next === undefined ? "" : `; write --${option.name}=<${option.value}> if it starts with a dash`;
    throw new TinkerforgeError("syntax", `--${option.name} needs a value${hint}`);
  }
}

export function valuesOf(given: Given, name: string): string[] {
  return given.get(name)?.split(JOINT) ?? [];
}

/** Whether a word that starts with a dash, and is no known option, is an argument. */
export function looksLikeArgument(word: string): boolean {
  return word === "-" || NEGATIVE_NUMBER.test(word) || word.includes(" ");
}

function unknownOption(word: string, options: readonly Option[]): Error {
  const names = options.map(({ name }) => `--${name}`);
  const fallback = `this place takes ${names.join(", ")}. ${/^--[a-z]/.test(word) ? PLACE_ADVICE : DASH_ADVICE}`;
  // The value is left out, as it may be a secret.
  return unknownName("option", word.split("=", 1)[0] as string, names, fallback);
}
