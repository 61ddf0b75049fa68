// Needs a folder with fixture files and their slot lists, which is no part of this project.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { readOflProfile } from "../../cli/dmx/profile/ofl/read-ofl.ts";
import { readQxfProfile } from "../../cli/dmx/profile/qxf/read-qxf.ts";
import { withUniqueNames } from "../../cli/files/names.ts";
import { oflSlots, qxfSlots } from "./declarations.ts";
import { overrulings, PROMISES, restLabelsOf } from "./promises.ts";

const LIBRARY = process.env.FIXTURE_LIBRARY;
const linesOf = (name) =>
  readFileSync(join(LIBRARY, name), "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));

function oflModes(folder) {
  return linesOf("slots.jsonl").map(({ fixture, mode, slots }) => {
    const path = join(folder, "fixtures", `${fixture}.json`);
    return {
      title: `${fixture} ${mode}`,
      profile: readOflProfile(fixture, path, mode),
      declared: oflSlots(path, slots),
    };
  });
}

function qxfModes(folder) {
  const lines = linesOf("qxf-slots.jsonl").map((line) => ({ ...line, name: line.mode }));
  return [...new Set(lines.map(({ file }) => file))].flatMap((file) =>
    withUniqueNames(lines.filter((line) => line.file === file)).map((line) => ({
      title: `${file} ${line.name}`,
      profile: readQxfProfile(file, join(folder, file), line.name),
      declared: qxfSlots(join(folder, file), line),
    })),
  );
}

describe.runIf(LIBRARY).each([
  ["open-fixture-library", oflModes],
  ["qxf-fixtures", qxfModes],
])("every mode of %s", { timeout: 300_000 }, (archive, readModes) => {
  let folder = "";
  let modes = [];
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "fixtures-"));
    execFileSync("tar", ["-xzf", join(LIBRARY, `${archive}.tar.gz`), "-C", folder]);
    modes = readModes(folder);
    const restLabels = restLabelsOf(modes);
    for (const mode of modes) mode.restLabels = restLabels;
  }, 300_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  test("follows the file for nine in ten of the slots that are judged by it", () => {
    const all = modes.flatMap(overrulings);
    console.log(`${archive}: ${all.filter(Boolean).length} of ${all.length} slots are overruled`);
    expect(all.filter(Boolean).length / all.length).toBeLessThan(0.1);
  });

  test.each(Object.keys(PROMISES))("keeps the promise on %s, or names the channel in a warning", (promise) => {
    const judged = modes
      .map((mode) => ({ ...mode, runs: PROMISES[promise](mode).filter(Boolean) }))
      .filter(({ runs }) => runs.length > 0);
    const count = (passes) => judged.filter(({ runs }) => runs.some(passes)).length;
    const wrong = count((run) => run.wrong.length > 0);
    const warned = count((run) => run.warnings.length > 0);
    console.log(
      `${archive} ${promise}: ${judged.length} of ${modes.length} modes judged, ${wrong} end in a warning rather than the right result, ${warned} print any note`,
    );
    const silent = judged.flatMap(({ title, runs }) => {
      const names = runs.flatMap((run) =>
        run.wrong.filter((name) => !run.warnings.some((text) => text.includes(name))),
      );
      return names.length > 0 ? [`${title}: ${[...new Set(names)].join(", ")}`] : [];
    });
    expect(silent).toEqual([]);
    expect(judged.length).toBeGreaterThan(0);
  });
});
