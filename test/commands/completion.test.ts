import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pathWithCommand, scratchFolder, startProgram, tinkerforge } from "../support/cli.ts";
import { startRawDaemon } from "../support/raw-daemon.ts";
import { startSimulator } from "../support/simulator.ts";

const RIG = "--rig test/samples/rig.yaml";

test.each([
  ["d", "dispatch display dmx"],
  ["--no-s", "--no-symbolic-input --no-symbolic-output"],
  ["--item-separator call --json call --t", "--timeout"],
  ["call dm", "dmx-bricklet"],
  ["call --timeout=5 dmx-bricklet ", "Dmx"],
  ["call dmx-bricklet Dmx write-fr", "write-frame write-frame-low-level"],
  ["call dmx-bricklet Dmx set-dmx-mode --expect-response ", "dmx-mode-master dmx-mode-slave"],
  ["call dmx-bricklet Dmx set-frame-callback-config true f", "false"],
  ["call dmx-bricklet Dmx get-dmx-mode --e", "--execute"],
  ["dispatch --duration ", "exit-after-first forever"],
  ["dispatch dmx-bricklet Dmx frame-s", "frame-started"],
  ["display text ", "Lcd"],
  ["display image Lcd ", ":files"],
  [`dmx ${RIG} set spot wh`, "white="],
  [`dmx ${RIG} set spot dimmer=o`, "dimmer=open"],
  [`dmx ${RIG} patch remove `, "right spot bühne"],
  ["simulate --device dmx", "dmx-bricklet:"],
  ["dmx --uid ", "Dmx"],
  ["dmx scene ", "save recall list delete"],
  [`dmx ${RIG} scene recall w`, "warm"],
  [`dmx ${RIG} play `, "dusk"],
  [`dmx ${RIG} set f`, "front"],
  [`dmx ${RIG} set right program=e`, "program=effect-1 program=effect-2"],
  ["dmx patch add can pa", "par-rgb-7ch"],
  ["call nope ", ""],
  ["call 'open", ""],
])("%j completes to %j", async (line, candidates) => {
  const daemon = await startSimulator(["dmx-bricklet:Dmx", "lcd-16x2-bricklet:Lcd"]);
  const { exit, stdout, stderr } = await tinkerforge(["__complete", `tinkerforge ${line}`], { daemon });
  expect([exit, stdout.trim().replaceAll("\n", " "), stderr]).toEqual([0, candidates, ""]);
});

test("UIDs are silently absent without a daemon, or with one that says nothing", async () => {
  for (const daemon of [undefined, await startRawDaemon(() => {})]) {
    expect(await tinkerforge(["__complete", "tinkerforge call dmx-bricklet "], { daemon })).toEqual({
      exit: 0,
      stdout: "",
      stderr: "",
    });
  }
});

const has = (program) => !spawnSync(program, ["--version"]).error;

/** How each shell starts, and loads the completion. */
const SHELLS = {
  bash: ["bash --norc", 'eval "$(tinkerforge completion bash)"'],
  zsh: ["zsh -f", 'autoload compinit; compinit -u -D; eval "$(tinkerforge completion zsh)"'],
  fish: ["fish --no-config", "tinkerforge completion fish | source"],
};

test.runIf(has("tmux")).each(Object.keys(SHELLS).filter(has))(
  "the tab key completes a whole call in %s",
  async (shell) => {
    const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
    const cwd = scratchFolder();
    const options = { daemon, cwd, env: { PATH: pathWithCommand(), HOME: cwd, LANG: "C.UTF-8" } };
    const tmux = async (...args) =>
      (await startProgram(["tmux", "-S", join(cwd, "tmux"), ...args], options).done).stdout;
    const type = async (keys, expected) => {
      await tmux("send-keys", "-l", keys);
      await expect.poll(() => tmux("capture-pane", "-p"), { timeout: 10_000 }).toContain(expected);
    };
    writeFileSync(join(cwd, "rig.yaml"), "fixtures: { a$(b): { profile: flood-rgb-7ch, address: 1 } }");
    await tmux("new-session", "-d", "-x", "200", SHELLS[shell][0]);
    try {
      await type(`${SHELLS[shell][1]}; echo lo''aded\r`, "loaded");
      await type("tinkerforge ca\tdm\t\tget-dm\t", "tinkerforge call dmx-bricklet Dmx get-dmx-mode");
      await type("\r", "dmx-mode=dmx-mode-master");
      await type("tinkerforge dmx --rig ri\tset a\\$\tpro\tso\t", "program=sound");
      await type("; tinkerforge dmx get | grep prog\r", "program=228");
    } finally {
      await tmux("kill-server");
    }
  },
);
