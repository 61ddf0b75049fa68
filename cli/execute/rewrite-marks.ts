// Follows the quoting of a POSIX shell command, to put the right thing in the place of each mark.
import { TinkerforgeError } from "../protocol/errors.ts";
import { announcementAt, escapeBody, findDelimiter, freshDelimiter, type HereDocument } from "./here-document.ts";

/** How the shell reads a mark's place, or why no reference can stand there. */
export type Place = "word" | "single" | "arithmetic" | { readonly obstacle: string };

export interface Texts {
  /** The text itself, if it means nothing to a shell in any place. */
  pasted(number: number): string | undefined;
  reference(number: number, place: Place): string;
}

const MARK = /\0(\d+)\0/g;
const WORD = /[^ \t\n;&|<>()'"`$\\\0]+/y;
const ORDINARY = /[^'"`$\\\0()[\]}]+/y;
const PARAMETER = /[#!]?(?:\w|\0\d+\0)*[@*#?$!-]??(?=[:=+?#%/^,[}-])|/y;
const BEFORE_COMMAND = new Set("if then else elif fi while until do done esac { } !".split(" "));
const MAX_DEPTH = 100;

/**
 * Replaces each mark, a number between two zero bytes. A quoted here-document that needs a reference becomes an
 * unquoted one with its body escaped.
 */
export function rewriteMarks(outline: string, texts: Texts): string {
  const needsScan = outline.includes("<<") || needsReference(outline, texts);
  return needsScan ? new Rewriter(outline, texts, 0).commands() : fill(outline, texts, "word");
}

function needsReference(source: string, texts: Texts): boolean {
  return [...source.matchAll(MARK)].some(([, number]) => texts.pasted(Number(number)) === undefined);
}

function fill(source: string, texts: Texts, place: Place): string {
  return source.replace(MARK, (_, number) => texts.pasted(Number(number)) ?? texts.reference(Number(number), place));
}

/** Each method reads one construct from the present index, and returns it rewritten. */
class Rewriter {
  private index = 0;
  /** Holds for every mark from here on, or until an arithmetic expression ends. */
  private override: Place | undefined;

  constructor(
    private readonly source: string,
    private readonly texts: Texts,
    private depth: number,
  ) {}

  /** A list of commands, up to the end or, in a substitution, to its closing bracket. */
  commands(isSubstitution = false): string {
    const parts: string[] = [];
    const announced: [part: number, HereDocument][] = [];
    /** For each open bracket, how many `case` commands are open inside it: there a `)` ends a pattern. */
    const cases = [0];
    let startsWord = true;
    let startsCommand = true;
    for (let char = this.next; char !== undefined; char = this.next) {
      const document = char === "<" ? announcementAt(this.source, this.index) : undefined;
      if (document) {
        parts.push(this.take(document.operator.length));
        announced.push([parts.push(this.plain(this.take(document.word.length))) - 1, document]);
      } else if (char === "#" && startsWord) {
        parts.push(this.takeUpTo("\n").replace(MARK, ""));
      } else if (this.sees("\\\n") || " \t<>".includes(char)) {
        startsWord ||= char !== "\\";
        parts.push(this.take(this.sees("<<<") ? 3 : char === "\\" ? 2 : 1));
      } else if (";&|()\n".includes(char)) {
        if (char === "(") cases.push(0);
        if (char === ")" && cases.at(-1) === 0 && cases.length > 1) cases.pop();
        else if (char === ")" && cases.at(-1) === 0 && isSubstitution) break;
        parts.push(this.take(1));
        if (char === "\n")
          for (const [part, each] of announced.splice(0)) this.document(each, parts, part, isSubstitution);
        startsWord = true;
        startsCommand = true;
      } else {
        const word = this.match(WORD);
        const keyword: string = startsWord && startsCommand && !/['"`$\\\0]/.test(this.next ?? "") ? word : "";
        if (keyword === "case" && this.next !== ")" && this.next !== "|") (cases[cases.length - 1] as number)++;
        if (keyword === "esac" && cases.at(-1)) (cases[cases.length - 1] as number)--;
        parts.push(word || this.element(false));
        startsWord = false;
        startsCommand = BEFORE_COMMAND.has(keyword);
      }
    }
    if (announced.length > 0) this.override = { obstacle: "a here-document before it does not start inside its $( )" };
    return parts.join("");
  }

  /** Adds a body to `parts`. If it needs another delimiter, that replaces the word at `wordPart`. */
  private document(document: HereDocument, parts: string[], wordPart: number, isSubstitution: boolean): void {
    const found = findDelimiter(this.source, this.index, document);
    if (!found && isSubstitution) this.override = { obstacle: "a here-document's last word is not alone on its line" };
    const [start, end] = found ?? [this.source.length, this.source.length];
    const written = this.take(start - this.index);
    const lastLine = this.take(end + 1 - start);
    const expands = !document.isLiteral || needsReference(written, this.texts);
    const expanding = document.isLiteral ? escapeBody(written) : written;
    const body = expands ? this.inner(expanding, (inner) => inner.quoted("")) : this.plain(written);
    // Pasted text must not end the body early.
    const endsEarly = findDelimiter(body, 0, { ...document, delimiter: this.plain(document.delimiter) });
    if (endsEarly || (document.isLiteral && expands)) {
      const delimiter = freshDelimiter();
      parts[wordPart] = expands ? delimiter : `'${delimiter}'`;
      parts.push(body, found ? `${delimiter}\n` : "");
    } else parts.push(body, this.plain(lastLine));
  }

  /** What follows up to `closer`, read as inside double quotes or, if not `isQuoted`, as a word. */
  private quoted(closer: string, isQuoted = true): string {
    const opener = closer === ")" ? "(" : closer === "]" ? "[" : undefined;
    let text = "";
    while (this.next !== undefined && this.next !== closer) {
      if (this.next === opener) text += this.enclosed(1, () => this.quoted(closer));
      else if (this.next === '"' && closer === "") text += this.take(1);
      else text += this.match(ORDINARY) || this.element(isQuoted);
    }
    return text;
  }

  /** A mark, an escape, a quotation, an expansion, or else one character. */
  private element(isQuoted: boolean): string {
    if (this.sees("\0") || this.sees("$\0") || this.sees("\\\0")) return this.mark(isQuoted);
    if (this.sees("\\") || this.sees("$$")) return this.take(2);
    if (this.sees("$((")) return this.enclosed(2, () => this.as("arithmetic", () => this.quoted(")")));
    if (this.sees("$[")) return this.enclosed(2, () => this.as("arithmetic", () => this.quoted("]")));
    if (this.sees("$(")) return this.enclosed(2, () => this.commands(true));
    if (this.sees("${")) return this.enclosed(2, () => this.parameter(isQuoted));
    if (this.sees("`")) return this.enclosed(1, () => this.backquoted(isQuoted));
    if (this.sees('"')) return this.enclosed(1, () => this.quoted('"'));
    if (isQuoted || !(this.sees("'") || this.sees("$'"))) return this.take(1);
    const hasEscapes = this.sees("$");
    return this.enclosed(hasEscapes ? 2 : 1, () => this.singleQuoted(hasEscapes));
  }

  private mark(isQuoted: boolean): string {
    const lead = this.takeUpTo("\0");
    const mark = this.take(1) + this.takeUpTo("\0") + this.take(1);
    // A `$` or backslash just before would act on a reference.
    const guarded = lead === "" || (lead === "\\" && !isQuoted) ? "" : `\\${lead}`;
    return (needsReference(mark, this.texts) ? guarded : lead) + fill(mark, this.texts, this.override ?? "word");
  }

  private singleQuoted(hasEscapes: boolean): string {
    const text = this.takeUpTo("'");
    const doubt = { obstacle: "shells disagree on $'...'; move the placeholder out of it" };
    if (hasEscapes && text.replaceAll("\\\\", "").endsWith("\\")) this.override = doubt;
    return fill(text, this.texts, this.override ?? (hasEscapes && text.includes("\\") ? doubt : "single"));
  }

  private parameter(isQuoted: boolean): string {
    const name = fill(this.match(PARAMETER), this.texts, { obstacle: "it is not part of a variable's name" });
    const isIndexed = /^(\[|:[^-=+?])/.test(this.source.slice(this.index, this.index + 2));
    if (isIndexed) return name + this.as("arithmetic", () => this.quoted("}"));
    // In a pattern, single quotes work even inside double quotes.
    return name + this.quoted("}", isQuoted && !this.sees("#") && !this.sees("%"));
  }

  /** The shell takes one level of backslashes off before it reads the commands. */
  private backquoted(isQuoted: boolean): string {
    const start = this.index;
    while (this.next !== undefined && this.next !== "`") this.index += this.next === "\\" ? 2 : 1;
    const written = this.source.slice(start, this.index);
    if (!written.includes("\0")) return written;
    const commands = written.replace(isQuoted ? /\\([$`\\"])/g : /\\([$`\\])/g, "$1");
    return this.inner(commands, (inner) => inner.commands()).replace(/[\\`]/g, "\\$&");
  }

  /** An opener of `length` characters, what `read` reads, and the closing character. */
  private enclosed(length: number, read: () => string): string {
    if (++this.depth > MAX_DEPTH) throw new TinkerforgeError("other", `is nested more than ${MAX_DEPTH} levels deep`);
    const text = this.take(length) + read() + this.take(1);
    this.depth--;
    return text;
  }

  private inner(source: string, read: (inner: Rewriter) => string): string {
    const inner = new Rewriter(source, this.texts, this.depth);
    inner.override = this.override;
    return read(inner);
  }

  private as(place: Place, read: () => string): string {
    const before = this.override;
    this.override ??= place;
    const text = read();
    if (this.override === place) this.override = before;
    return text;
  }

  /** Source in which only pasted text can stand. */
  private plain(source: string): string {
    return fill(source, this.texts, { obstacle: "it stands in the word that ends a here-document" });
  }

  private get next(): string | undefined {
    return this.source[this.index];
  }

  private sees(text: string): boolean {
    return this.source.startsWith(text, this.index);
  }

  private take(length: number): string {
    const text = this.source.slice(this.index, this.index + length);
    this.index += text.length;
    return text;
  }

  private takeUpTo(char: string): string {
    const end = this.source.indexOf(char, this.index);
    return this.take(end < 0 ? Infinity : end - this.index);
  }

  private match(pattern: RegExp): string {
    pattern.lastIndex = this.index;
    return this.take(pattern.exec(this.source)?.[0].length ?? 0);
  }
}
