import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { Executor } from "../../cli/execute/executor.ts";
import { DEFAULT_SETTINGS } from "../../cli/session/settings.ts";
import { Transcript } from "../support/cli.ts";

function startExecutor(command, stdout = new Transcript()) {
  const warnings = [];
  const host = { env: { PATH: process.env.PATH }, stdout, signal: new AbortController().signal };
  const session = { host, settings: DEFAULT_SETTINGS, warn: (message) => warnings.push(message) };
  const executor = new Executor(session, [{ name: "text", type: "string" }], command, {});
  const add = (text) => executor.add([{ kind: "string", text, isFromDevice: false }]);
  return { executor, add, stdout, warnings };
}

test("a queue that was full has room again once its runs are done", async () => {
  const { executor, add, stdout, warnings } = startExecutor("echo ran; : {text}");
  const large = "x".repeat(100_000);
  for (let count = 0; count < 200; count++) add(large);
  expect(warnings).toEqual([expect.stringMatching(/cannot keep up, with 168 runs waiting/)]);
  await executor.finish();
  add(large);
  await executor.finish();
  expect(stdout.text).toBe("ran\n".repeat(170));
});

test("a command's output waits for a reader that is behind, and none of it is lost", async () => {
  const stdout = new Transcript();
  const catchUp = [];
  stdout.drained = () => (stdout.chunks.length === 1 ? new Promise((resolve) => catchUp.push(resolve)) : undefined);
  const { executor, add } = startExecutor("head -c {text} /dev/zero", stdout);
  add("4000000");
  await stdout.until(/\0/);
  await setTimeout(100);
  expect(stdout.chunks).toHaveLength(1);
  catchUp[0]();
  await executor.finish();
  expect(stdout.text).toHaveLength(4_000_000);
});
