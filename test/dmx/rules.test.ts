// One row for each rule of the lighting commands: a lamp, its levels before and after, and all that is said.
import { expect, test } from "vitest";
import { appearance } from "../../cli/dmx/look/appearance.ts";
import { applyChange } from "../../cli/dmx/look/change.ts";
import { darken } from "../../cli/dmx/look/darken.ts";
import { Look } from "../../cli/dmx/look/look.ts";
import { stepSlot } from "../../cli/dmx/look/steps.ts";
import { effect, fromNames, fromOfl, half, kelvin, only, ranged, red, set, shutter } from "./lamps.ts";
import { rigFrom } from "./support.ts";

const having = (name, ranges) => `{ name: ${name}, ranges: { ${ranges} } }`;
const SHUTTER = having("shutter", "closed: 0-9, open: 10-19, strobe: 20-239, on: 240-255");
const WHEEL = having("colour wheel", "open: 0-9, red: 10-19, blue: 20-29, closed: 30-255");
const PROGRAM = having("program", "off: 0-9, auto: 10-255");

const DIMMER = only("Intensity");
const emitter = (color, home) => only("ColorIntensity", { color }, home);
const RGB = { Red: emitter("Red"), Green: emitter("Green"), Blue: emitter("Blue") };
const fixed = (colorTemperature) => ["ColorTemperature", { colorTemperature }];
const span = (colorTemperatureStart, colorTemperatureEnd) => [
  "ColorTemperature",
  { colorTemperatureStart, colorTemperatureEnd },
];
const LASER = { categories: ["Laser"] };

/** A lamp is a list of names, the channels of a file, or those and its other properties. */
function fixtureOf(lamp) {
  if (typeof lamp === "string") return fromNames(lamp);
  return Array.isArray(lamp) ? fromOfl(...lamp) : fromOfl(lamp);
}

function expectOutcome(action, lamp, before, after, ...words) {
  const light = new Look(before).light(fixtureOf(lamp));
  const warnings = [];
  action(light, (message) => warnings.push(message));
  expect([[...light.levels], warnings]).toEqual([after, words.map((each) => expect.stringContaining(each))]);
}

test.each([
  ["turns a fog's range for off on", having("fog", "on: 0-99, off: 100-255"), [5], [177]],
  ["says so if a fog has none", { Mist: only("FogOutput", { fogOutput: "strong" }) }, [5], [0], "may still give fog"],
  ["says so if a laser has none", `dimmer, ${having("laser", "dots: 0-255")}`, [9, 9], [0, 0], "laser light"],
  ["says so if a dimmer has none", having("dimmer", "on: 0-255"), [9], [255], "may still give light"],
  [
    "takes a reversed dimmer to its top",
    { Dimmer: only("Intensity", { brightnessStart: "100%", brightnessEnd: "0%" }) },
    [9],
    [255],
  ],
  ["ends a strobe in the dimmer", having("dimmer", "strobe: 200-255"), [220], [0]],
  ["closes a shutter that is all there is", SHUTTER, [15], [0]],
  ["closes a wheel that is all there is", WHEEL, [15], [142]],
  ["names what nothing covers", "pan", [15], [15], "no dimmer or shutter covers its pan"],
  ["does not suspect the fan of a fog machine", "fog, pan", [9, 9], [0, 9]],
  ["leaves a shutter behind a dimmer open", `dimmer, ${SHUTTER}`, [9, 15], [0, 15]],
  [
    "sends a program to a blackout at home",
    `dimmer, ${having("program", "blackout: 0-9, auto: 10-255")}`,
    [9, 99],
    [0, 0],
  ],
  [
    "sends a program home if nothing ends it",
    `dimmer, ${having("program", "auto: 0-9, sound: 10-255")}`,
    [9, 99],
    [0, 0],
    "no range that ends it",
  ],
  [
    "names an unknown program once",
    `dimmer, ${having("thing", "a: 0-9, auto: 10-255")}`,
    [9, 99],
    [0, 99],
    "may still be on",
  ],
  ["says nothing of an unknown channel at rest", `dimmer, ${having("thing", "a: 0-9, off: 10-255")}`, [9, 99], [0, 99]],
  [
    "hands a laser's program to manual control, and closes its shutter",
    [
      {
        Mode: ranged([0, ...effect("Auto")], [200, ...effect("DMX control")]),
        Gate: ranged([0, ...shutter("Closed")], [9, ...shutter("Open")]),
      },
      LASER,
    ],
    [99, 99],
    [255, 0],
  ],
])("a blackout %s", (_, ...row) => expectOutcome(darken, ...row));

const SWITCHED = [
  {
    Mode: ranged(
      [0, "NoFunction", { switchChannels: { A: "Zoom", B: "Zoom", C: "Zoom" } }],
      [10, ...effect("Strobe", { switchChannels: { A: "Red", B: "Green", C: "Blue" } })],
      [20, "Maintenance", { comment: "Mixing", switchChannels: { A: "Red", B: "Green", C: "Blue" } }],
    ),
    Zoom: only("Zoom"),
    ...RGB,
  },
  { channels: ["Mode", "A", "B", "C"] },
];
const DARK_RED = set({ colour: [0.5, 0, 0] });

test.each([
  ["turns on the switch before the emitters, but not into a strobe", red, SWITCHED, [], [20, 255, 0, 0]],
  ["leaves a wheel's brightness to the dimmer", DARK_RED, `dimmer, ${WHEEL}`, [], [128, 14], "nearest slot"],
  ["names the emitters beside a wheel", red, `uv, ${WHEEL}`, [7], [7, 14], "nearest slot", "its uv stay as they are"],
  ["opens a wheel and a shutter", red, `red, green, blue, ${WHEEL}, ${SHUTTER}`, [0, 9, 0, 25], [255, 0, 0, 0, 14]],
  ["leaves a wheel within its open slot", red, `red, green, blue, ${WHEEL}`, [0, 0, 0, 5], [255, 0, 0, 5]],
  [
    "finds an open slot away from home",
    red,
    `red, green, blue, ${having("colour wheel", "red: 0-9, open: 10-255")}`,
    [],
    [255, 0, 0, 255],
  ],
  ["ends a program", red, `red, green, blue, ${PROGRAM}`, [0, 0, 0, 99], [255, 0, 0, 0]],
  [
    "switches a temperature off",
    red,
    { ...RGB, Tint: ranged([0, ...span("2700K", "6500K")], [200, "NoFunction"]) },
    [],
    [255, 0, 0, 227],
  ],
  [
    "leaves a temperature that has no range for off",
    red,
    { ...RGB, Tint: only(...span("2700K", "6500K")) },
    [0, 0, 0, 9],
    [255, 0, 0, 9],
  ],
  [
    "names an unknown blackout",
    red,
    `red, green, blue, ${having("thing", "blackout: 0-9, a: 10-255")}`,
    [],
    [255, 0, 0, 0],
    "may stay dark",
  ],
  ["sets filters to what they take away", red, "cyan, magenta, yellow", [], [0, 255, 255]],
  [
    "goes with a channel's value",
    set({ colour: [1, 0, 0] }, { pan: "9" }),
    "red, green, blue, pan",
    [],
    [255, 0, 0, 9],
  ],
])("a colour %s", (_, ...row) => expectOutcome(...row));

test.each([
  [
    "takes the middle of the nearest preset",
    5600,
    { Tint: ranged([0, ...fixed("3200K")], [10, ...fixed("5600K")], [21, ...fixed("8000K")]) },
    [15],
  ],
  [
    "says how near it gets",
    2000,
    { Tint: only(...span("3000K", "6000K")) },
    [0],
    "nearest that its tint gives is 3000 K",
  ],
  ["is silent about 50 K", 2950, { Tint: only(...span("3000K", "6000K")) }, [0]],
  ["follows a falling scale", 4000, { Tint: only(...span("6000K", "3000K")) }, [170]],
  ["follows a scale from cold to warm", 2700, { Tint: only(...span("cold", "warm")) }, [255], "is taken to span"],
  [
    "uses the widest of several scales",
    6500,
    { Tint: ranged([0, "ColorTemperature"], [10, "ColorTemperature"], [250, "ColorTemperature"]) },
    [249],
    "is taken to span",
  ],
  [
    "prefers a stated span to a guessed pair",
    3000,
    { "Warm white": emitter("Warm White"), "Cold white": emitter("Cold White"), Tint: only(...span("3000K", "6000K")) },
    [255, 255, 0],
  ],
  ["turns off what is not of the pair", 2700, "warm-white, cold-white, uv", [255, 0, 0], "is taken to span"],
])("a temperature %s", (_, temperature, lamp, ...outcome) => expectOutcome(kelvin(temperature), lamp, [], ...outcome));

const STEP = set({ dimmer: 0.2, isStep: true });
const HOMES = { Dimmer: DIMMER, Red: emitter("Red", 255), Green: emitter("Green", 255), Zoom: only("Zoom", {}, 99) };

test.each([
  ["a step adds to the present light", STEP, `dimmer, ${SHUTTER}`, [102, 15], [153, 15]],
  ["a step behind a closed shutter starts from dark", STEP, `dimmer, ${SHUTTER}`, [255, 0], [51, 14]],
  ["a step down stops above a strobe", set({}, { shutter: "-100" }), SHUTTER, [250], [240]],
  ["a running strobe can be stepped out of", set({}, { shutter: "-15" }), SHUTTER, [25], [10]],
  ["a dimmer's scale starts behind its range for off", half, having("dimmer", "off: 0-54"), [], [155]],
  ["the widest of a dimmer's scales counts", half, having("dimmer", "strobe: 10-54"), [], [155]],
  ["a dimmer's value brings the defaults", set({}, { dimmer: "9" }), HOMES, [], [9, 255, 255, 99]],
  ["one colour's value leaves the others dark", set({}, { red: "9" }), HOMES, [], [0, 9, 0, 99]],
  ["a value of 0 brings no defaults", set({}, { dimmer: "0" }), HOMES, [], [0, 0, 0, 0]],
  ["a position brings no defaults", set({}, { zoom: "9" }), HOMES, [], [0, 0, 0, 9]],
  ["a position leaves a strobe running", set({}, { pan: "9" }), `pan, ${SHUTTER}`, [0, 99], [9, 99]],
  [
    "a channel that only strobes takes 0",
    set({}, { rate: "0" }),
    { Rate: only("StrobeSpeed", { speed: "fast" }) },
    [9],
    [0],
  ],
  [
    "a rate that only strobes is harmless behind an open shutter",
    half,
    { Dimmer: DIMMER, Gate: only(...shutter("Open")), Rate: only("StrobeSpeed", { speed: "fast" }) },
    [0, 0, 9],
    [128, 0, 0],
  ],
])("%s", (_, ...row) => expectOutcome(...row));

test("a fixture that cannot follow is skipped by name, and the others change", () => {
  const { fixtures } = rigFrom("fixtures: { a: { profile: rgb, address: 1 }, b: { profile: dimmer, address: 4 } }");
  const look = new Look();
  const warnings = [];
  const rules = { allowsStrobe: false, warn: (message) => warnings.push(message) };
  applyChange(
    fixtures.map((each) => look.light(each)),
    { colour: [0, 1, 0], values: new Map() },
    rules,
  );
  expect([[...look.levels.subarray(0, 4)], warnings]).toEqual([
    [0, 255, 0, 0],
    ["skipped b: no channels to mix a colour with"],
  ]);
});

test("with --allow-strobe, a step goes into a strobe", () => {
  const light = new Look([15]).light(fromNames(SHUTTER));
  applyChange([light], { values: new Map([["shutter", "+20"]]) }, { allowsStrobe: true, warn() {} });
  expect([...light.levels]).toEqual([35]);
});

test.each([
  [0, 50, [19, 15, 15]],
  [1, 50, [15, 65, 15]],
  [1, -50, [15, 0, 15]],
  [2, 300, [15, 15, 255]],
])("a step of slot %i by %i knows the fixture there", (index, step, levels) => {
  const look = new Look([15, 15, 15]);
  stepSlot(look, index, step, [fromNames(`${SHUTTER}, pan`)]);
  expect([...look.levels.subarray(0, 3)]).toEqual(levels);
});

test.each([
  ["dimmer, cyan, magenta, yellow", [255, 255, 0, 51], [0, 255, 204]],
  [`dimmer, ${WHEEL}`, [102, 25], [0, 0, 102]],
  [`dimmer, ${WHEEL}`, [255, 99], [0, 0, 0]],
  [`dimmer, ${SHUTTER}`, [255, 0], [0, 0, 0]],
  [`dimmer, red, green, blue, ${WHEEL}`, [102, 0, 255, 0, 15], [102, 0, 0]],
  [having("dimmer", "off: 0-54"), [30], [0, 0, 0]],
  [having("dimmer", "strobe: 200-255"), [220], [255, 255, 255]],
])("%s at %j looks like %j", (names, levels, colour) => {
  expect(appearance(new Look(levels).light(fromNames(names)))).toEqual(colour);
});

test("a temperature channel takes over from hue and saturation", () => {
  expectOutcome(kelvin(6500), "hue, saturation, cct", [9, 255, 0], [9, 0, 255], "is taken to span");
});

test("on a lamp with a laser, only a shutter that names its part is not the laser's", () => {
  const gate = only(...shutter("Open"));
  const { profile } = fromOfl({ "Laser dimmer": DIMMER, Shutter: gate, "Derby shutter": gate }, LASER);
  expect(profile.channels().map(({ isOfLaser }) => isOfLaser)).toEqual([true, true, false]);
});
