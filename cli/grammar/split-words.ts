import { TinkerforgeError } from "../protocol/errors.ts";

const BLANK = " \t\r\n";
/** A run of characters that stand for themselves, outside quotes and inside each kind. */
const PLAIN = { "": /[^ \t\r\n'"\\#]+/y, '"': /[^"\\]+/y, "'": /[^']+/y };

/**
 * Splits a line into words as a POSIX shell would, but with no expansion (Python's `shlex.split`). With `hasComments`,
 * an unquoted `#` hides the rest of its line, even inside a word.
 */
export function splitWords(line: string, { hasComments = false } = {}): string[] {
  const words: string[] = [];
  let word: string | undefined;
  let quote: keyof typeof PLAIN = "";
  for (let index = 0; index < line.length; ) {
    PLAIN[quote].lastIndex = index;
    const run: string | undefined = PLAIN[quote].exec(line)?.[0];
    const char = line.charAt(index);
    index += run?.length ?? 1;
    if (run) word = (word ?? "") + run;
    else if (char === "#") {
      if (!hasComments) word = (word ?? "") + char;
      else index = line.includes("\n", index) ? line.indexOf("\n", index) : line.length;
    } else if (char === "\\") {
      if (index === line.length) throw new TinkerforgeError("syntax", "the line ends in a lone backslash");
      const next = line.charAt(index++);
      // Inside double quotes only these two are escaped, so "\x41" reaches the command with its backslash.
      word = (word ?? "") + (quote === "" || next === '"' || next === "\\" ? next : `\\${next}`);
    } else if (BLANK.includes(char)) {
      if (word !== undefined) words.push(word);
      word = undefined;
    } else {
      quote = quote === "" ? (char as '"' | "'") : "";
      word ??= "";
    }
  }
  if (quote !== "") throw new TinkerforgeError("syntax", `the line has an unclosed ${quote} quote`);
  return word === undefined ? words : [...words, word];
}
