import { expect, test } from "vitest";
import { jsonFormatter, unitFormatter } from "../../cli/output/rich-formats.ts";
import { DEFAULT_SETTINGS } from "../../cli/session/settings.ts";

const mixed = { type: "uint16", length: 2, items: [{ unit: "K", scale: [1, 10] }, {}] };

test.each([
  [{ type: "float", length: 3 }, [Number.NaN, -Infinity, 0.5], "[null,null,0.5]"],
  [{ type: "uint64", length: 1 }, [2n ** 64n - 1n], '["18446744073709551615"]'],
  [{ type: "string", length: 9 }, 'a"\n\xdf', '"a\\"\\nß"'],
  [{ type: "uint8", length: 9, isStream: true }, null, "null"],
  [{ type: "int64", unit: "s", scale: [1, 1000] }, 2n ** 63n - 1n, '{"value":"9223372036854775.807","unit":"s"}'],
  [mixed, [2951, 4], '[{"value":295.1,"unit":"K"},4]'],
])("JSON for %j", (field, value, json) => {
  expect(jsonFormatter([{ name: "a", ...field }], { ...DEFAULT_SETTINGS, units: true })([value])).toBe(`{"a":${json}}`);
});

test.each([
  [{ type: "int32", unit: "°C", scale: [1, 100] }, 2345, "23.45 °C"],
  [{ type: "int8", unit: "ppm", scale: [217, 100] }, -128, "-277.76 ppm"],
  [{ type: "int32", unit: "T", scale: [1, 100_000_000] }, 3, "0.00000003 T"],
  [{ type: "int16", unit: "%", scale: [100, 32767] }, 32767, "100 %"],
  [{ type: "int32", scale: [1, 10] }, 35, "3.5"],
  [{ type: "uint16", unit: "K", scale: "dynamic" }, 29515, "29515"],
  [mixed, [2951, 4], "295.1 K,4"],
])("units for %j", (field, value, text) => {
  expect(unitFormatter(field, DEFAULT_SETTINGS)(value)).toBe(text);
});
