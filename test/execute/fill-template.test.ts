import { expect, test } from "vitest";
import { fillTemplate } from "../../cli/execute/fill-template.ts";
import { parseTemplate } from "../../cli/execute/template.ts";

const number = (value) => ({ kind: "number", text: String(value), number: value, isFloat: false });
const text = (value) => ({ kind: "string", text: value, isFromDevice: true });
const tuple = (...items) => ({ kind: "tuple", length: items.length, at: (index) => items[index] });
const RECORD = {
  n: number(7),
  word: text("it's"),
  fill: text("*"),
  one: tuple(number(1)),
  chars: tuple(text("a"), text(";")),
};

/** What comes from the device is shown in brackets, since it must never become shell source. */
function filled(command, separator = ",") {
  const template = parseTemplate(
    command,
    Object.keys(RECORD).map((name) => ({ name })),
  );
  const pieces = fillTemplate(template, Object.values(RECORD), separator);
  return pieces.map((piece) => (typeof piece === "string" ? piece : `[${piece.text}]`)).join("");
}

test.each([
  ["{word[2]}", "[']"],
  ["{chars[1]}", "[;]"],
  ["{one[0]:03d}", "001"],
  ["{word!r}", `"[it's]"`],
  ["{one!r}", "(1,)"],
  ["{chars!a}", "('[a]', '[;]')"],
  ["{word:_>6.3}", "___[it']"],
  ["{n:{n}}", "      7"],
  ["{n:{fill}>3}", "[**7]"],
  ["{n:c}", "[\x07]"],
  ["{chars}", "[a,;]"],
])("%s gives %j", (command, expected) => expect(filled(command)).toBe(expected));

test("a separator that means something to the shell stays the user's own", () => {
  expect(filled("{chars}", " ")).toBe("[a] [;]");
});

test.each([
  ["{one[1]}", "one has 1 items"],
  ["{word[4]}", "word has 4 items"],
  ["{n[0]}", "n has 0 items"],
  ["{one:d}", "needs one item of one"],
  ["{n.real}", "attributes"],
])("%s is refused", (command, words) => expect(() => filled(command)).toThrow(words));
