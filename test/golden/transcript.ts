// Runs one transcript. The format is described in docs/architecture.md.

import { once } from "node:events";
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { splitWords } from "../../cli/grammar/split-words.ts";
import { loadScenario } from "../../cli/simulator/scenario/scenario.ts";
import { playTimeline } from "../../cli/simulator/scenario/timeline.ts";
import { StackBuilder } from "../../cli/simulator/stack.ts";
import { pathWithCommand, scratchFolder, startProgram } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

const EXPECTATION = /^(1>|2>|exit )/;
const CONTENT = /^(\||0<)( |$)/;

/** Returns the transcript with what really happened in place of its expectations. */
export async function replayTranscript(text, cleanUp) {
  const steps = parseSteps(text);
  const cwd = scratchFolder(cleanUp);
  const setUp = (word) => steps.filter((step) => step.word === word);
  for (const { rest, content } of setUp("file")) {
    mkdirSync(dirname(join(cwd, rest)), { recursive: true });
    writeFileSync(join(cwd, rest), content);
  }
  for (const { rest } of setUp("sample")) copyFileSync(new URL(`../samples/${rest}`, import.meta.url), join(cwd, rest));
  const devices = setUp("device").map(({ rest }) => rest.replace(" ", ":"));
  const stack = new StackBuilder();
  const scenario = join(cwd, "scenario.yaml");
  if (existsSync(scenario)) cleanUp(playTimeline((await loadScenario(scenario, stack)).cues));
  const daemon = await startSimulator(devices, {
    secret: setUp("secret")[0]?.rest,
    link: process.env.LINK,
    cleanUp,
    stack,
  });
  const world = { cwd, daemon, cleanUp, env: { PATH: pathWithCommand(cleanUp), HOME: cwd } };

  const results = [];
  for (const step of steps) {
    if (step.word === "wait") await Promise.all(results);
    else if (step.word === "&") {
      // A background command is ready once it has addressed a device.
      const isReady = Promise.race(daemon.devices.map((device) => once(device, "call")));
      step.result = runStep(step, world);
      results.push(step.result);
      await Promise.race([isReady, step.result]);
    } else if (step.word === "$") step.result = await runStep(step, world);
    else if (step.word === "view") {
      step.result = daemon
        .device(step.rest)
        .firmware.model.view()
        .map((line) => `1> ${line}`);
    } else if (!["", "#", "file", "sample", "device", "secret"].includes(step.word)) {
      throw new Error(`unknown line: ${step.lines[0]}`);
    }
  }
  const lines = await Promise.all(steps.map(async (step) => [...step.lines, ...((await step.result) ?? [])]));
  return `${lines.flat().join("\n")}\n`;
}

function parseSteps(text) {
  const steps = [];
  for (const line of text.trimEnd().split("\n")) {
    if (EXPECTATION.test(line)) continue;
    const [, word, rest] = /^(\S*) ?(.*)$/.exec(line);
    if (!CONTENT.test(line)) steps.push({ word, rest, lines: [], content: "" });
    else steps.at(-1).content += `${rest}\n`;
    steps.at(-1).lines.push(line);
  }
  return steps;
}

async function runStep({ rest, content }, world) {
  const { child, done } = startProgram(splitWords(rest), world);
  world.cleanUp(() => void child.kill("SIGKILL"));
  child.stdin.end(content);
  const { exit, stdout, stderr } = await done;
  const prefixed = (prefix, output) => {
    const stable = output.replaceAll(`:${world.daemon.port}`, ":$PORT").replaceAll(world.cwd, "$HOME");
    const lines = (/(^|\n)$/.test(stable) ? stable : `${stable} (no newline)\n`).split("\n").slice(0, -1);
    return lines.map((line) => (line === "" ? prefix : `${prefix} ${line}`));
  };
  return [...prefixed("1>", stdout), ...prefixed("2>", stderr), ...(exit === 0 ? [] : [`exit ${exit}`])];
}
