import { expect, test } from "vitest";
import { argumentReader } from "../../cli/client/values.ts";

const read = (field, given) => argumentReader({ name: "a", ...field })(given);
const PAIR = { type: "uint8", length: 2 };

test.each([
  [{ type: "float" }, 1.5, 1.5],
  [{ type: "string", length: 2 }, "ab", "ab"],
  [{ type: "char", length: 2 }, "ab", ["a", "b"]],
  [{ ...PAIR, isStream: true }, [1, 2], [1, 2]],
])("%j takes %j", (field, given, value) => {
  expect(read(field, given)).toEqual(value);
});

test.each([
  [{ type: "float" }, "1.5", "must be a number, not a string of 3"],
  [{ type: "string", length: 2 }, "abc", "must be a string of up to 2 characters, not a string of 3"],
  [{ type: "char" }, "ab", "must be one character, not a string of 2"],
  [{ type: "uint8" }, 1n, "must be an integer, not of type bigint"],
  [{ type: "int64" }, 2 ** 53, "must be a bigint or a safe integer, not 9007199254740992"],
  [{ type: "bool" }, null, "must be a boolean, not null"],
  [{ type: "bool" }, undefined, "must be a boolean, not undefined"],
  [PAIR, [1], "must have 2 items, not 1"],
  [PAIR, () => {}, "must be an array, not of type function"],
  [{ ...PAIR, isStream: true }, [1, 2, 3], "must have at most 2 items, not 3"],
])("a wrong argument is named (%#)", (field, given, message) => {
  expect(() => read(field, given)).toThrow(`a: ${message}`);
});
