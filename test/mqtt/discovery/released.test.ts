import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ENTITIES } from "../../../cli/generated/entities.ts";

test("released entities keep their IDs and units", () => {
  const lines = readFileSync("test/mqtt/discovery/released.txt", "utf8").trim().split("\n").slice(1);
  const lost = lines.flatMap((line) => {
    const [device, ...released] = line.split(" ");
    const present = ENTITIES[device].map(({ id, unit }) => (unit ? `${id}:${unit}` : id));
    return released.filter((each) => !present.includes(each)).map((each) => `${device} ${each}`);
  });
  expect(lost).toEqual([]);
});
