// The expected texts are what Python 3.11 prints.
import { expect, test } from "vitest";
import { formatInteger, formatReal, paddingFor, parseFormatSpec } from "../../cli/execute/format-spec.ts";

test.each([
  [473n, "05d", "00473"],
  [473n, ">6", "   473"],
  [473n, "#06x", "0x01d9"],
  [473n, "+", "+473"],
  [473n, ",", "473"],
  [473n, "_b", "1_1101_1001"],
  [473n, "#o", "0o731"],
  [473n, "X", "1D9"],
  [473n, "#X", "0X1D9"],
  [473n, "^7", "  473  "],
  [473n, "*<6", "473***"],
  [473n, "=+7", "+   473"],
  [473n, ".1f", "473.0"],
  [473n, "e", "4.730000e+02"],
  [473n, ".0%", "47300%"],
  [473n, "g", "473"],
  [473n, "08,", "0,000,473"],
  [473n, "c", "Ǚ"],
  [-1234567n, ",", "-1,234,567"],
  [-1234567n, "012,d", "-001,234,567"],
  [-1234567n, "#012_x", "-0x0012_d687"],
  [-1234567n, " d", "-1234567"],
  [18446744073709551615n, ",", "18,446,744,073,709,551,615"],
])("the integer %s in format %j is %j", (value, spec, text) => {
  expect(formatInteger(value, parseFormatSpec(spec))).toBe(text);
});

test.each([
  [0.5, ".0f", "0"],
  [2.5, ".0f", "2"],
  [0.125, ".2f", "0.12"],
  [1234.5, ",.1f", "1,234.5"],
  [1e22, ".1f", "10000000000000000000000.0"],
  [1.234e-5, "g", "1.234e-05"],
  [123456789.0, "g", "1.23457e+08"],
  [100.0, ".3", "1e+02"],
  [12.0, ".3", "12.0"],
  [9.999, ".2e", "1.00e+01"],
  [0.0, "e", "0.000000e+00"],
  [-0.001, "z.1f", "0.0"],
  [-1.5, "08.2f", "-0001.50"],
  [1.0, "#.0f", "1."],
  [1.5, ">6", "   1.5"],
  [0.256, ".1%", "25.6%"],
  [1e-7, ".2E", "1.00E-07"],
  [100.0, "g", "100"],
  [1.5, "#g", "1.50000"],
  [20.0, ".2g", "20"],
  [Infinity, ".2f", "inf"],
  [-Infinity, "E", "-INF"],
  [Number.NaN, ">5", "  nan"],
])("the float %s in format %j is %j", (value, spec, text) => {
  expect(formatReal(value, parseFormatSpec(spec))).toBe(text);
});

test("text is padded, and takes no number format", () => {
  expect(paddingFor("abc", parseFormatSpec("-^6"))).toEqual(["-", "--"]);
  expect(() => paddingFor("abc", parseFormatSpec("d"))).toThrow("does not apply");
  expect(() => formatInteger(1n, parseFormatSpec(".2d"))).toThrow("does not apply");
  for (const spec of ["x", ",n"]) expect(() => formatReal(1.5, parseFormatSpec(spec))).toThrow("does not apply");
});
