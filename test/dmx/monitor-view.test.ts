import { Chalk } from "chalk";
import { expect, test } from "vitest";
import { drawMonitor } from "../../cli/dmx/commands/monitor-view.ts";
import { fromNames } from "./lamps.ts";

const draw = (levels, fixtures, columns) => drawMonitor("Dmx", levels, fixtures, new Chalk({ level: 0 }), columns);
const labelsOf = (lines) => lines.slice(2).map((line) => Number.parseInt(line, 10));

test("fixtures stand above the channels", () => {
  expect(draw(Uint8Array.of(255, 0), [fromNames("dimmer, pan")], 80)).toEqual([
    "Dmx  Ctrl-C ends",
    "",
    "     it dimmer=255 pan=0",
    "",
    "   1: 255   0",
  ]);
});

test.each([
  [133, [1]],
  [132, [1, 17]],
  [69, [1, 17]],
  [68, [1, 9, 17, 25]],
])("32 channels in %i columns have rows from %j", (columns, labels) => {
  expect(labelsOf(draw(new Uint8Array(32), [], columns))).toEqual(labels);
});

test("the dark rows of more than eight are left out", () => {
  expect(labelsOf(draw(new Uint8Array(128), [], 80))).toHaveLength(8);
  expect(labelsOf(draw(new Uint8Array(129).with(40, 1), [], 80))).toEqual([33]);
});
