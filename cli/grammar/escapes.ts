import { quote, TinkerforgeError } from "../protocol/errors.ts";

const SIMPLE: Readonly<Record<string, string>> = {
  "\\": "\\",
  "\n": "",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};
const HEX_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };
const ESCAPE = /\\(?:([0-7]{1,3})|x[\da-fA-F]{0,2}|u[\da-fA-F]{0,4}|U[\da-fA-F]{0,8}|.|$)/gs;
const MAX_CODE_POINT = 0x10ffff;

/** Resolves backslash escapes as Python does; an unknown one stays as typed. */
export function unescapeText(text: string): string {
  if (!text.includes("\\")) return text;
  return text.replace(ESCAPE, (whole, octal: string | undefined) => {
    if (octal) return String.fromCharCode(Number.parseInt(octal, 8));
    const letter = whole[1];
    if (letter === undefined) throw new TinkerforgeError("syntax", `${quote(text)} ends in a lone backslash`);
    if (letter === "N") {
      throw new TinkerforgeError(
        "syntax",
        "the escape \\N{NAME} is not supported; write \\uHHHH, or \\\\N for a backslash and N",
      );
    }
    const digits = HEX_DIGITS[letter];
    if (digits === undefined) return SIMPLE[letter] ?? whole;
    const code = Number.parseInt(whole.slice(2), 16);
    if (whole.length === 2 + digits && code <= MAX_CODE_POINT) return String.fromCodePoint(code);
    throw new TinkerforgeError(
      "syntax",
      `${quote(whole)} is a broken escape: \\${letter} takes ${digits} hex digits that name a character`,
    );
  });
}
