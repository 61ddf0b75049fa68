import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "vitest";
import { replayTranscript } from "./transcript.ts";

for (const name of readdirSync(import.meta.dirname).filter((file) => file.endsWith(".txt"))) {
  test.concurrent(name, async ({ expect, onTestFinished }) => {
    const file = new URL(name, import.meta.url);
    const actual = await replayTranscript(readFileSync(file, "utf8"), onTestFinished);
    if (process.env.UPDATE_GOLDEN) writeFileSync(file, actual);
    expect(actual).toBe(readFileSync(file, "utf8"));
  });
}
