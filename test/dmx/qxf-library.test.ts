// Needs a folder with QLC+ fixture files and their slot lists, which is no part of this project.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readQxfProfile } from "../../cli/dmx/profile/qxf/read-qxf.ts";
import { withUniqueNames } from "../../cli/files/names.ts";
import { scratchFolder } from "../support/cli.ts";

const LIBRARY = process.env.FIXTURE_LIBRARY;

test.runIf(LIBRARY)("every QLC+ mode has the listed slots, each in one channel", { timeout: 300_000 }, () => {
  const folder = scratchFolder();
  execFileSync("tar", ["-xzf", join(LIBRARY, "qxf-fixtures.tar.gz"), "-C", folder]);
  const lines = readFileSync(join(LIBRARY, "qxf-slots.jsonl"), "utf8").trim().split("\n");
  const modes = lines.map((line) => JSON.parse(line)).map((entry) => ({ ...entry, name: entry.mode }));
  for (const file of new Set(modes.map((entry) => entry.file))) {
    for (const { name, channels, kinds } of withUniqueNames(modes.filter((entry) => entry.file === file))) {
      const profile = readQxfProfile(file, join(folder, file), name);
      const where = `${file} ${name}`;
      expect.soft(profile.slots, where).toEqual(channels);
      const offsets = profile.channels().map((channel) => channel.offsets);
      expect
        .soft(
          offsets.flat().sort((a, b) => a - b),
          where,
        )
        .toEqual([...channels.keys()]);
      // An iris without a preset is in the group Shutter or Beam.
      const kindAt = (offset) =>
        /iris/i.test(channels[offset]) ? kinds[offset].replace(/^\w+/, "iris") : kinds[offset];
      const strangers = offsets.filter(([coarse, fine]) => fine && kindAt(fine) !== `${kindAt(coarse)}-fine`);
      expect.soft(strangers, where).toEqual([]);
    }
  }
  expect(modes.length).toBeGreaterThanOrEqual(712);
});
