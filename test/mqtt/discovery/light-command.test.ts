import { expect, test } from "vitest";
import { parseLightCommand } from "../../../cli/mqtt/discovery/lights/light-command.ts";

test.each([
  [0, 0, 0, false],
  [100, 0, 100, true],
  [0, 100, 100, true],
  [100, 100, 0, true],
])("only black switches a light off: %i, %i, %i", (r, g, b, isOn) => {
  expect(parseLightCommand(JSON.stringify({ state: "ON", color: { r, g, b } })).isOn).toBe(isOn);
});
