import fc from "fast-check";
import { expect, test } from "vitest";
import { splitWords } from "../../cli/grammar/split-words.ts";

test("quoted words come back as they were", () => {
  const words = fc.array(fc.string({ unit: fc.constantFrom(..."ab '\"\\\t#$é") }));
  const styles = [(word) => `'${word.replaceAll("'", "'\\''")}'`, (word) => `"${word.replace(/["\\]/g, "\\$&")}"`];
  fc.assert(
    fc.property(
      words,
      fc.constantFrom(...styles),
      (list, quote) => void expect(splitWords(list.map(quote).join(" \t"))).toEqual(list),
    ),
  );
});

test("a backslash in double quotes stays unless it escapes a quote or a backslash", () => {
  expect(splitWords('"\\x41" \\x41 #a')).toEqual(["\\x41", "x41", "#a"]);
});

test.each(["'open", '"open', "end\\"])("%s is a syntax error", (line) => {
  expect(() => splitWords(line)).toThrow(expect.objectContaining({ kind: "syntax" }));
});
