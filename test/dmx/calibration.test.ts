import fc from "fast-check";
import { expect, test } from "vitest";
import { drivesFor, isInGamut, mix, nearestOnEdge } from "../../cli/dmx/colour/calibration.ts";
import { parseColour } from "../../cli/dmx/colour/parse-colour.ts";
import { planckian } from "../../cli/dmx/colour/planckian.ts";
import { rigFrom } from "./support.ts";

const LIGHTS = {
  right: [
    [0.6944, 0.3028, 0.45],
    [0.1356, 0.6893, 0.33],
    [0.1474, 0.0458, 1],
  ],
  left: [
    [0.6927, 0.3054, 0.39],
    [0.1358, 0.6954, 0.35],
    [0.1466, 0.0472, 1],
  ],
};
const D65 = [0.3127, 0.329];
const E = [1 / 3, 1 / 3];
const A = [0.4476, 0.4074];

function calibrationOf(light, key = "intensity") {
  const [red, green, blue] = LIGHTS[light].map(([x, y, value]) => ({ x, y, [key]: value }));
  return rigFrom(JSON.stringify({ fixtures: { a: { profile: "rgb", address: 1, calibration: { red, green, blue } } } }))
    .fixtures[0].calibration;
}

test.each([
  ["right", "intensity", D65, [182, 255, 99], [0.3127, 0.3295]],
  ["right", "intensity", E, [210, 255, 94], [0.3333, 0.3335]],
  ["right", "intensity", A, [255, 212, 21], [0.4485, 0.408]],
  ["left", "intensity", D65, [228, 255, 109], [0.3123, 0.3286]],
  ["left", "intensity", E, [255, 247, 100], [0.3333, 0.333]],
  ["left", "intensity", A, [255, 170, 19], [0.4482, 0.4082]],
  ["right", "luminance", D65, [80, 255, 7], [0.3089, 0.3229]],
  ["right", "luminance", E, [92, 255, 6], [0.3356, 0.3375]],
  ["right", "luminance", A, [134, 255, 2], [0.442, 0.4014]],
  ["left", "luminance", D65, [100, 255, 7], [0.3156, 0.3345]],
  ["left", "luminance", E, [115, 255, 7], [0.3327, 0.3332]],
  ["left", "luminance", A, [168, 255, 2], [0.4471, 0.4069]],
  ["right", "intensity", [0.64, 0.33], [255, 31, 2]],
  ["left", "intensity", [0.15, 0.06], [4, 13, 255]],
])("the %s light by %s mixes %j as %j", (light, key, [x, y], rgb, given = undefined) => {
  const calibration = calibrationOf(light, key);
  expect(drivesFor(calibration, { x, y }).map((drive) => Math.round(255 * drive))).toEqual(rgb);
  if (given) expect(Object.values(mix(calibration, rgb)).map((value) => Number(value.toFixed(4)))).toEqual(given);
});

test("a target is either mixed exactly, or clipped to a colour that no reachable one beats", () => {
  const calibration = calibrationOf("right");
  const unit = fc.double({ min: 0, max: 1, noNaN: true });
  const spread = fc.nat(1000).map((value) => value / 1000);
  fc.assert(
    fc.property(
      spread,
      spread,
      fc.tuple(
        unit,
        unit,
        spread.map((value) => value + 0.001),
      ),
      (x, y, drives) => {
        const distance = (point) => Math.hypot(point.x - x, point.y - y);
        const wanted = isInGamut(calibration, { x, y }) ? { x, y } : nearestOnEdge(calibration, { x, y });
        return distance(mix(calibration, drivesFor(calibration, wanted))) <= distance(mix(calibration, drives)) + 1e-8;
      },
    ),
  );
});

test.each([
  [2000, 0.5267, 0.4133],
  [2856, 0.4476, 0.4074],
  [6500, 0.3135, 0.3237],
  [10_000, 0.2807, 0.2884],
  [20_000, 0.2565, 0.2577],
])("%i K lies on the Planckian locus", (kelvin, x, y) => {
  const point = planckian(kelvin);
  expect(Math.hypot(point.x - x, point.y - y)).toBeLessThan(0.0006);
});

test.each([
  ["Orange", [255, 165, 0]],
  ["green", [0, 255, 0]],
  ["warm white", [255, 197, 143]],
  ["#F80", [255, 136, 0]],
  ["ff8000", [255, 128, 0]],
  ["1, 2, 3", [1, 2, 3]],
])("%s is %j", (text, rgb) => {
  expect(parseColour(text).map((share) => Math.round(share * 255))).toEqual(rgb);
});

test.each(["255", "bad", "#12", "1,2", "rgb(1,2,3", "constructor"])("%s is no colour", (text) => {
  expect(() => parseColour(text)).toThrow("is not a colour");
});
