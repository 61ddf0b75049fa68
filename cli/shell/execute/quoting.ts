type Quoting = "none" | "single" | "double" | "arithmetic" | "comment" | "document" | "literal-document";

interface Frame {
  readonly quoting: Quoting;
  /** What ends it: a bracket or quote, or the delimiter of a here-document. */
  readonly closer: string;
}

export interface Position {
  readonly quoting: Quoting;
  /** A final `$` or backslash that would act on whatever comes next. */
  readonly dangling?: string;
  readonly delimiter?: string;
}

const HERE_DOCUMENT = /<<-?[ \t]*((?:'[^']*'|"[^"]*"|\\.|[^\s;&|<>()'"\\])+)/y;

/** Tells how a POSIX shell would read the next character after `source`. */
export function quotingAtEnd(source: string): Position {
  const scanner = new Scanner(source);
  while (scanner.index < source.length) scanner.step();
  const { quoting, closer } = scanner.frame;
  return { quoting, dangling: scanner.dangling, delimiter: closer };
}

class Scanner {
  index = 0;
  dangling: string | undefined;
  private readonly frames: Frame[] = [{ quoting: "none", closer: "" }];
  /** Here-documents whose bodies start after this line. */
  private readonly announced: Frame[] = [];

  constructor(private readonly source: string) {}

  get frame(): Frame {
    return this.frames.at(-1) as Frame;
  }

  step(): void {
    const { quoting, closer } = this.frame;
    if (quoting === "document" || quoting === "literal-document") {
      if (!this.endDocument(closer) && (quoting === "literal-document" || !this.expansion())) this.index++;
    } else if (closer !== "" && this.source.startsWith(closer, this.index)) {
      this.frames.pop();
      // The newline that ends a comment still ends the command.
      if (quoting !== "comment") this.index += closer.length;
    } else if (quoting === "single" || quoting === "comment") {
      this.index++;
    } else if (!this.expansion() && !(quoting === "none" && this.command()) && !this.arithmeticGroup()) {
      this.index++;
    }
  }

  /** What is special wherever expansion happens. */
  private expansion(): boolean {
    const char = this.source[this.index];
    if ((char === "\\" || char === "$") && this.index === this.source.length - 1) this.dangling = char;
    if (char === "\\" || this.source.startsWith("$$", this.index)) {
      this.index += 2;
      return true;
    }
    return this.open("$((", "arithmetic", "))") || this.open("$(", "none", ")") || this.open("`", "none", "`");
  }

  /** What is special outside quotes only. */
  private command(): boolean {
    const isWordStart = /[\s;&|()`]/.test(this.source[this.index - 1] ?? " ");
    if (isWordStart && this.open("#", "comment", "\n")) return true;
    if (this.source[this.index] === "\n") this.startDocument();
    return (
      this.open("'", "single", "'") || this.open('"', "double", '"') || this.open("(", "none", ")") || this.announce()
    );
  }

  private arithmeticGroup(): boolean {
    return this.frame.quoting === "arithmetic" && this.open("(", "arithmetic", ")");
  }

  private open(opener: string, quoting: Quoting, closer: string): boolean {
    if (!this.source.startsWith(opener, this.index)) return false;
    this.frames.push({ quoting, closer });
    this.index += opener.length;
    return true;
  }

  private announce(): boolean {
    if (this.source.startsWith("<<<", this.index)) {
      this.index += 3;
      return true;
    }
    HERE_DOCUMENT.lastIndex = this.index;
    const word = HERE_DOCUMENT.exec(this.source)?.[1];
    if (word === undefined) return false;
    const closer = word.replace(/['"\\]/g, "");
    // Pasting text is safe only in a true here-document, so one that this scanner could have misjudged does not count.
    const isLiteral = closer !== word && this.frames.length === 1;
    this.announced.push({ quoting: isLiteral ? "literal-document" : "document", closer });
    this.index = HERE_DOCUMENT.lastIndex;
    return true;
  }

  private startDocument(): void {
    const document = this.announced.shift();
    if (document) this.frames.push(document);
  }

  private endDocument(delimiter: string): boolean {
    const end = this.source[this.index - 1] === "\n" ? this.source.indexOf("\n", this.index) : -1;
    if (end < 0 || this.source.slice(this.index, end).replace(/^\t+/, "") !== delimiter) return false;
    this.frames.pop();
    this.index = end;
    return true;
  }
}
