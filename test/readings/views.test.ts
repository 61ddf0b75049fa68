import { Chalk } from "chalk";
import { expect, test } from "vitest";
import { drawTable } from "../../cli/readings/formats/table.ts";
import { keyValueFormatter } from "../../cli/readings/formats/text.ts";
import { Trends } from "../../cli/readings/formats/trends.ts";
import { DEFAULT_SETTINGS } from "../../cli/session/settings.ts";

const palette = new Chalk({ level: 0 });
const source = { uid: "Tmp", table: { displayName: "Probe" }, reading: { platform: "sensor", unit: "°C" } };
const sample = (key, value) => ({ key, value, decimals: 1, source });
const SAMPLES = [sample("Tmp.temperature", 23), sample("Tmp.b", undefined)];

test.each([
  [34, false, ["Tmp.temperature     23.0 °C  Probe", "Tmp.b            unknown"]],
  [33, false, ["Tmp.temperature     23.0 °C", "Tmp.b            unknown"]],
  [24, false, ["Tmp.te…ature     23.0 °C", "Tmp.b         unknown"]],
  [
    52,
    true,
    [`Tmp.temperature     23.0 °C  ${"#".repeat(16)}  Probe`, `Tmp.b            unknown     ${"#".repeat(16)}`],
  ],
  [51, true, [`Tmp.temperature     23.0 °C  ${"#".repeat(22)}`, `Tmp.b            unknown     ${"#".repeat(22)}`]],
  [37, true, ["Tmp.temperature     23.0 °C  ########", "Tmp.b            unknown     ########"]],
  [36, true, ["Tmp.temperature     23.0 °C", "Tmp.b            unknown"]],
])("a table in %i columns, with trends %s", (columns, hasTrends, lines) => {
  const trendOf = hasTrends ? (_, width) => "#".repeat(width) : undefined;
  expect(drawTable(SAMPLES, { palette, columns, trendOf })).toEqual(lines);
});

test.each([
  [[10, 17, undefined, 13], "▁█ ▄ "],
  [[20.1, 20.2], "▁▂   "],
  [[true, true], "██   "],
  [[false, true], "▁█   "],
  [["open", "shut"], "     "],
  [[99, 0, 1, 2, 3, 7], "▁▂▃▄█"],
])("the trend of %j", (values, bars) => {
  const trends = new Trends();
  for (const value of values) trends.add({ samples: [sample("a", value)] });
  expect(trends.draw(sample("a", values.at(-1)), 5)).toBe(bars);
});

test("rounds of several lines are set apart, and an unknown value has no unit", () => {
  const format = keyValueFormatter({ ...DEFAULT_SETTINGS, units: true }, true);
  const rounds = [[SAMPLES[0]], [], [SAMPLES[1]]].map((samples) => format({ samples, time: new Date(0) }));
  const stamp = "timestamp=1970-01-01T00:00:00.000Z\n";
  expect(rounds).toEqual([`Tmp.temperature=23 °C\n${stamp}`, "", `\nTmp.b=\n${stamp}`]);
});
