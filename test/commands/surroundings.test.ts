// What commands do when the world around their process changes.
import { mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, start, startBuilt } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const TMP = "temperature-v2-bricklet Tmp";

test("batch fails if its reader leaves before the last line has run", async () => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"], { link: "wifi" });
  const path = join(scratchFolder(), "lines");
  writeFileSync(path, `call ${TMP} get-temperature\n`.repeat(500));
  const batch = startBuilt(`batch ${path}`, { daemon });
  await batch.stdout.until(/temperature=/);
  batch.child.stdout.destroy();
  expect(await batch.done).toMatchObject({ exit: 24, stderr: expect.stringMatching(/no later line has run/) });
});

test.each([
  ["renamed", (folder) => renameSync(folder, `${folder}.old`), /work\.old\n/],
  ["removed", (folder) => rmSync(folder, { recursive: true }), /gone\n/],
])("--execute goes on when the working folder is %s", async (_, change, afterwards) => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"]);
  const cwd = join(scratchFolder(), "work");
  mkdirSync(cwd);
  const line = [...`dispatch --period 20ms ${TMP} temperature --execute`.split(" "), "env pwd -P || echo gone"];
  const dispatch = startBuilt(line, { daemon, cwd });
  await dispatch.stdout.until(/work\n/);
  change(cwd);
  await Promise.race([dispatch.stdout.until(afterwards), dispatch.done]);
  expect(dispatch.stdout.text).toMatch(afterwards);
});

test("a silent dispatch mentions --period on a terminal, and only there", async () => {
  const daemon = await startSimulator(["temperature-v2-bricklet:Tmp", "temperature-v2-bricklet:Hot"]);
  const screen = { columns: 80, rows: 24 };
  const inScript = start(`dispatch ${TMP} temperature`, { daemon });
  const hearing = start("dispatch temperature-v2-bricklet Hot temperature", { daemon, screen });
  const timer = setInterval(() => daemon.device("Hot").sendCallback("temperature", [1]), 20);
  await hearing.stdout.until(/temperature=1/).finally(() => clearInterval(timer));
  const silent = start(`dispatch ${TMP} temperature`, { daemon, screen });
  await silent.stderr.until(/--period/);
  const results = await Promise.all([silent, inScript, hearing].map((each) => each.interrupt()));
  expect(results.map(({ stderr }) => stderr.match(/--period/g)?.length)).toEqual([1, undefined, undefined]);
});
