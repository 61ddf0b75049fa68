import fc from "fast-check";
import { expect, test } from "vitest";
import { escapeText } from "../../cli/execute/python-text.ts";
import { unescapeText } from "../../cli/grammar/escapes.ts";

test("escaped output is printable ASCII and reads back as the same text", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => {
      const text = Buffer.from(bytes).toString("latin1");
      expect(escapeText(text)).toMatch(/^[ -~]*$/);
      expect(unescapeText(escapeText(text))).toBe(text);
    }),
  );
});

test.each([
  ["\\q\\8", "\\q\\8"],
  ["a\\\nb", "ab"],
  ["\\\\N{DASH}", "\\N{DASH}"],
  ["\\1234", "S4"],
  ["\\x414", "A4"],
  ["\\U0001F600", "😀"],
  ["\\\\x41", "\\x41"],
  ["\\'\\\"", "'\""],
])("%s reads as %s", (typed, text) => {
  expect(unescapeText(typed)).toBe(text);
});

test.each(["\\", "\\N{DASH}", "\\xg1", "\\u12", "\\U00110000"])("%s is a syntax error", (typed) => {
  expect(() => unescapeText(typed)).toThrow(expect.objectContaining({ kind: "syntax" }));
});
