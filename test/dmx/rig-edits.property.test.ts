// Random rigs in random styles are edited, and the `yaml` library, reading the whole file, is the judge.
import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { revise } from "../../cli/dmx/rig/edit-rig.ts";
import "../support/seed.ts";
import { rigFrom } from "./support.ts";

const FIXTURES = ["a", "a+", "Left 1", "x: y", "1.10", "ü#"];
const SCENES = ["warm", "warm+", "1.1", "1.10", "Late: night", "a, b", "}", "*s"];
const read = (text) => parse(text, { schema: "failsafe", merge: true, mapAsMap: true });
const plain = (data) => {
  if (data instanceof Map) return Object.fromEntries([...data].map(([key, value]) => [key, plain(value)]));
  return Array.isArray(data) ? data.map(plain) : data;
};
const some = (names, value, minLength = 0) =>
  fc
    .shuffledSubarray(names, { minLength })
    .chain((keys) => fc.record(Object.fromEntries(keys.map((key) => [key, value]))));
const parts = (names, level, least) => some(names, some(["red", "green", "blue"], level, least), least);

/** `pick(n)` makes each choice of style. */
function write(data, pick, isJson) {
  let comments = 0;
  let anchor = null;
  const word = (text) => (/^[\d.]+$/.test(text) || (!isJson && /^[\w +]+$/.test(text)) ? text : JSON.stringify(text));
  const key = (text) => (isJson ? JSON.stringify(text) : word(text));
  const line = (indent) => `${!isJson && pick(5) === 0 ? `\n${indent}# note ${comments++}.` : ""}\n${indent}`;
  const tail = () => (!isJson && pick(6) === 0 ? " # tail" : "");
  function node(value, indent, isInFlow, depth) {
    if (typeof value === "string") {
      if (isJson || value !== "7") return ` ${word(value)}`;
      const written = anchor ? " *seven" : " &seven 7";
      anchor = true;
      return written;
    }
    const isList = Array.isArray(value);
    const isFlow = isInFlow || Object.keys(value).length === 0 || pick(depth ? 3 : 9) === 0;
    const inner = depth === 0 && !isFlow ? "" : indent + " ".repeat(2 + pick(3));
    const items = Object.entries(value).map(
      ([name, each]) => (isList ? (isFlow ? "" : "-") : `${key(name)}:`) + node(each, inner, isFlow, depth + 1),
    );
    if (!isFlow) return items.map((item) => line(inner) + item + tail()).join("");
    const [open, close] = isList ? "[]" : "{}";
    if (pick(2)) return ` ${open}${" ".repeat(pick(2))}${items.join(", ")}${" ".repeat(pick(2))}${close}`;
    const comma = (index) => (index < items.length - 1 || (!isJson && pick(2)) ? "," : "");
    return ` ${open}${items.map((item, index) => line(inner) + item + comma(index) + tail()).join("")}\n${inner}${close}`;
  }
  return node(data, "", isJson, 0).trimStart() + "\n".repeat(pick(2));
}

const cases = fc.shuffledSubarray(FIXTURES, { minLength: 1, maxLength: 4 }).chain((names) =>
  fc.record({
    names: fc.constant(names),
    scenes: some(SCENES, parts(names, fc.constantFrom("0", "7", "1.0", "50%", "255"))),
    group: fc.subarray(names),
    saved: parts(names, fc.constantFrom(0, 7, 99), 1),
    action: fc.constantFrom("save", "save", "delete", "add", "remove"),
    scene: fc.constantFrom(...SCENES),
    style: fc.infiniteStream(fc.noBias(fc.nat(89))),
    isJson: fc.boolean(),
    isLarge: fc.boolean(),
  }),
);

test("an edit does what was asked and keeps the rest, or is refused because of an anchor", () => {
  fc.assert(
    fc.property(cases, ({ names, scenes, group, saved, action, scene, style, isJson, isLarge }) => {
      const fixtures = Object.fromEntries(names.map((name, n) => [name, { profile: "rgb", address: `${1 + 3 * n}` }]));
      const padding = isLarge ? `\n${" ".repeat(9000)}\n` : "";
      const text = write({ fixtures, scenes, groups: { g: group } }, (n) => style.next().value % n, isJson) + padding;
      const expected = plain(read(text));
      const toMap = (data) =>
        typeof data === "object" ? new Map(Object.entries(data).map(([k, v]) => [k, toMap(v)])) : data;
      const edit = (editor) => {
        if (action === "add") {
          editor.set("fixtures", scene, toMap({ profile: "rgb", address: 99 }));
          expected.fixtures[scene] = { profile: "rgb", address: "99" };
        } else if (action === "remove") {
          const [name] = names;
          for (const each of Object.keys(scenes).filter((key) => name in scenes[key])) {
            editor.delete(["scenes", each, name]);
            delete expected.scenes[each][name];
          }
          if (group.includes(name)) editor.delete(["groups", "g", group.indexOf(name)]);
          editor.delete(["fixtures", name]);
          expected.groups.g = group.filter((each) => each !== name);
          delete expected.fixtures[name];
        } else if (action === "delete" && scene in scenes) {
          editor.delete(["scenes", scene]);
          delete expected.scenes[scene];
        } else {
          editor.set("scenes", scene, toMap(saved));
          expected.scenes[scene] = plain(read(JSON.stringify(saved)));
        }
      };
      fc.pre(action !== "add" || !names.includes(scene));
      let edited: string;
      try {
        edited = String(revise(rigFrom(text).file, edit));
      } catch (error) {
        if (text.includes("*seven") && /anchor/.test(error.message)) return;
        throw new Error(`${error.message}\n${text.trimEnd()}`);
      }
      expect(plain(read(edited)), text.trimEnd()).toEqual(expected);
      expect(edited.match(/# note \d+\./g)?.sort(), text.trimEnd()).toEqual(text.match(/# note \d+\./g)?.sort());
      if (isJson) JSON.parse(edited);
      // What only adds leaves every old character in its order.
      const rest = edited[Symbol.iterator]();
      const comesLater = (character) => {
        for (let next = rest.next(); !next.done; next = rest.next()) if (next.value === character) return true;
      };
      if (action === "add") expect([...text].every(comesLater)).toBe(true);
    }),
  );
}, 60_000);
