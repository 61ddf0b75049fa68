import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeUid, encodeUid } from "../../cli/protocol/uid.ts";

test("every address survives a round trip", () => {
  fc.assert(fc.property(fc.integer({ min: 1, max: 2 ** 32 - 1 }), (uid) => decodeUid(encodeUid(uid)) === uid));
});

test("one more than 64 bits is invalid", () => {
  expect(decodeUid("JPwcyDCgEup")).toBe(2 ** 32 - 1);
  expect(() => decodeUid("JPwcyDCgEuq")).toThrow(expect.objectContaining({ kind: "invalidUid" }));
});
