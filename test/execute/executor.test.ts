import { expect, test } from "vitest";
import { Executor } from "../../cli/execute/executor.ts";
import { DEFAULT_SETTINGS } from "../../cli/session/settings.ts";
import { Transcript } from "../support/cli.ts";

function startExecutor(command) {
  const stdout = new Transcript();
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
