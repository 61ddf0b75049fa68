import { expect, test } from "vitest";
import { checkFlashes } from "../../cli/dmx/look/flashes.ts";
import { rigFrom } from "./support.ts";

/** Steps are written `<dimmer>/<pan>:<hold in ms>`. */
function check(written, loops) {
  const steps = written
    .trim()
    .split(" ")
    .map((step) => step.split(/[/:]/).map(Number));
  const scenes = steps.map(([dimmer, pan], index) => `s${index}: { a: { dimmer: ${dimmer}, pan: ${pan} } }`);
  const rig = rigFrom(
    `profiles: { p: [dimmer, pan] }\nfixtures: { a: { profile: p, address: 1 } }\nscenes: { ${scenes} }`,
  );
  checkFlashes(
    steps.map(([, , holdMs], index) => ({ scene: rig.scenes[index], fadeMs: 0, holdMs })),
    loops ? Infinity : 1,
    rig,
  );
}

test.each([
  ["a burst before a long hold", `${"255/0:40 0/0:40 ".repeat(4)}0/0:6000`, true],
  ["a burst that is played once", "20/0:100 0/0:100 ".repeat(4), false],
  ["a burst across the end of a loop", "255/0:50 0/0:50 255/0:50 0/0:9000 255/0:50 0/0:50 255/0:50 0/0:50", true],
])("%s is a strobe", (_name, steps, loops) => {
  expect(() => check(steps, loops)).toThrow("more than 3 times in a second");
});

test.each([
  ["three flashes a second", "255/0:167 0/0:167", true],
  ["a quick ramp", [1, 2, 4, 8, 16, 32, 64, 128, 255].map((level) => `${level}/0:20`).join(" "), false],
  ["a candle's flicker", "200/0:50 180/0:50 ".repeat(9), false],
  ["a shaking head", "255/0:50 255/255:50 ".repeat(9), false],
])("%s is none", (_name, steps, loops) => {
  expect(() => check(steps, loops)).not.toThrow();
});
