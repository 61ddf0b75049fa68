import fc from "fast-check";
import { expect, test } from "vitest";
import { decodePayload, encodePayload, payloadSize } from "../../cli/protocol/payload.ts";
import { fitToWire, integerBounds } from "../../cli/protocol/wire-types.ts";

const INTEGERS = [8, 16, 32, 64].flatMap((bits) => [`int${bits}`, `uint${bits}`]);
const latin1 = (min) => fc.integer({ min, max: 255 }).map((code) => String.fromCharCode(code));
const ITEMS = {
  ...Object.fromEntries(
    INTEGERS.map((type) => [type, fc.bigInt(...integerBounds(type)).map((value) => fitToWire(type, value))]),
  ),
  float: fc.float(),
  bool: fc.boolean(),
  char: latin1(0),
};

const fieldWithValue = fc
  .tuple(
    fc.constantFrom(...Object.keys(ITEMS), "string"),
    fc.option(fc.integer({ min: 1, max: 20 }), { nil: undefined }),
  )
  .chain(([type, length]) => {
    if (type === "string") {
      return fc.tuple(
        fc.constant({ type, length: length ?? 1 }),
        fc.string({ unit: latin1(1), maxLength: length ?? 1 }),
      );
    }
    return fc.tuple(
      fc.constant({ type, length }),
      length ? fc.array(ITEMS[type], { minLength: length, maxLength: length }) : ITEMS[type],
    );
  });

test("any values survive a round trip, at any offset", () => {
  fc.assert(
    fc.property(fc.array(fieldWithValue), fc.nat(9), (pairs, offset) => {
      const fields = pairs.map(([field]) => field);
      const values = pairs.map(([, value]) => value);
      const bytes = encodePayload(fields, values);
      expect(bytes.length).toBe(payloadSize(fields));
      expect(decodePayload(fields, Buffer.concat([Buffer.alloc(offset, 0xff), bytes]), offset)).toEqual(values);
    }),
  );
});

test.each([
  [{ type: "int16" }, -2, "feff"],
  [{ type: "uint32" }, 0x01020304, "04030201"],
  [{ type: "int64" }, -(2n ** 63n), "0000000000000080"],
  [{ type: "float" }, 1, "0000803f"],
  [{ type: "bool", length: 9 }, [true, false, false, true, false, false, false, false, true], "0901"],
  [{ type: "string", length: 4 }, "é", "e9000000"],
  [{ type: "string", length: 2 }, "abc", "6162"],
  [{ type: "uint8", length: 3 }, [7], "070000"],
])("%o lays out %s as %s", (field, value, hex) => {
  expect(encodePayload([field], [value]).toString("hex")).toBe(hex);
});

test.each(INTEGERS)("%s refuses the values just outside it", (type) => {
  const [min, max] = integerBounds(type);
  expect(() => fitToWire(type, min - 1n)).toThrow(`does not fit ${type}`);
  expect(() => fitToWire(type, max + 1n)).toThrow(`does not fit ${type}`);
});
