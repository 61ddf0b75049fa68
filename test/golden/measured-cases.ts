import { readFileSync } from "node:fs";

/** The cases of one file in measured/, as pairs of a name and its cases. By default that is their topic or device. */
export function readGroups(file, nameOf = ({ id }) => id.replace(/\/[^/]*$/, "")) {
  const groups = new Map();
  const text = readFileSync(new URL(`measured/${file}.jsonl`, import.meta.url), "utf8");
  for (const line of text.trim().split("\n")) {
    const measured = JSON.parse(line);
    const name = nameOf(measured);
    groups.set(name, [...(groups.get(name) ?? []), measured]);
  }
  return [...groups];
}
