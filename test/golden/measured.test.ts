// Replays what Tinkerforge's Shell bindings 2.1.33 were measured to do. A case with `differs` is ours on purpose.

import { describe, expect, onTestFinished, test } from "vitest";
import { tinkerforge } from "../support/cli.ts";
import { startListener } from "../support/listener.ts";
import { readGroups } from "./measured-cases.ts";
import { startMeasuredDaemon } from "./measured-daemon.ts";

async function converse(args, send, daemon) {
  const listener = await startListener(args, { daemon });
  const reply = await listener.ask(send.replaceAll("$PORT", daemon.port));
  await listener.interrupt();
  // The wording of errors is ours.
  return { reply: reply.replace(/^(error \d+): .+$/gm, "$1: …") };
}

async function replay(measured) {
  const { id, args, env, send, daemon: script, differs, ...expected } = measured;
  const daemon = await startMeasuredDaemon(script, onTestFinished);
  const result = send === undefined ? await tinkerforge(args, { daemon, env }) : await converse(args, send, daemon);
  const seen = { ...result, requests: daemon.requests };
  expect.soft(seen, id).toMatchObject(expected);
  if (expected.exit > 1) expect.soft(seen.stderr, id).toMatch(/^tinkerforge: error: .+\n$/);
}

// The cases of a group run side by side, since many wait out a duration.
describe.each(["rules", "listen", "every-function", "every-callback"])("%s", (file) => {
  test.each(readGroups(file))("%s", (_name, cases) => Promise.all(cases.map(replay)));
});
