import fc from "fast-check";
import { expect, test } from "vitest";
import { readArguments } from "../../cli/mqtt/arguments.ts";
import { JsonObject, parseJson } from "../../cli/mqtt/json.ts";
import { resultWriter } from "../../cli/mqtt/results.ts";

function plain(json) {
  if (json instanceof JsonObject) return Object.fromEntries(json.entries.map(([key, value]) => [key, plain(value)]));
  if (Array.isArray(json)) return json.map(plain);
  return typeof json === "bigint" ? Number(json) : json;
}

function outcome(parse) {
  try {
    return JSON.stringify(parse());
  } catch {
    return "refused";
  }
}

test("it reads and refuses what JSON.parse does", () => {
  const damaged = fc
    .tuple(fc.json({ maxDepth: 4 }), fc.nat(40), fc.constantFrom("", ...' \n\0,:"\\[]{}0-.e'), fc.nat(1))
    .map(([text, at, char, cut]) => text.slice(0, at) + char + text.slice(at + cut));
  const agrees = (text) => void expect(outcome(() => plain(parseJson(text)))).toBe(outcome(() => JSON.parse(text)));
  fc.assert(fc.property(damaged, agrees), { seed: 1, numRuns: 2000 });
});

test("it keeps large integers, fractions and repeated keys apart", () => {
  const object = parseJson('{"a": 18446744073709551615, "a": 1.0}');
  expect(object.entries).toEqual([
    ["a", 18446744073709551615n],
    ["a", 1],
  ]);
  expect(object.get("a")).toBe(1);
});

test("a 64-bit integer keeps every digit from a request to a response", () => {
  const fields = [{ name: "big-one", type: "int64" }];
  const text = '{"big_one": 9007199254740993}';
  const values = readArguments(fields, parseJson(text));
  expect(resultWriter(fields, { quotesInt64: false })(values)).toBe(text);
  expect(resultWriter(fields, { quotesInt64: true })(values)).toBe('{"big_one": "9007199254740993"}');
});

test.each([
  ["float", "1.5", 1.5],
  ["float", "2", 2],
  ["string", '["a", 0, 255]', "a\0\xff"],
])("a %s argument takes %s", (type, json, value) => {
  expect(
    readArguments([{ name: "a", type, length: type === "string" ? 3 : undefined }], parseJson(`{"a": ${json}}`)),
  ).toEqual([value]);
});

test.each([
  ["float", '"1.5"', "needs a number, not the string '1.5'"],
  ["string", "[256]", "codes from 0 to 255"],
  ["string", "[-1]", "codes from 0 to 255"],
  ["string", '["ab"]', "codes from 0 to 255"],
  ["uint8", "{}", "needs an integer, not an object"],
  ["uint8", "[1]", "needs an integer, not a list of 1"],
  ["uint8", "1.0", "a number with a fraction or an exponent"],
])("a %s argument refuses %s", (type, json, words) => {
  expect(() => readArguments([{ name: "a", type }], parseJson(`{"a": ${json}}`))).toThrow(words);
});

test("a number may have 4,300 digits, and no more", () => {
  expect(parseJson("9".repeat(4300))).toBe(10n ** 4300n - 1n);
  expect(() => parseJson("9".repeat(4301))).toThrow("at most 4300 digits");
});
