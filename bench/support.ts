import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import type { Readable, Writable } from "node:stream";
import { bindServer } from "../cli/connection/bind.ts";
import { loadDevice } from "../cli/protocol/catalog.ts";
import type { Device } from "../cli/protocol/table.ts";
import { Daemon } from "../cli/simulator/daemon.ts";
import type { LinkKind } from "../cli/simulator/link.ts";
import { StackBuilder } from "../cli/simulator/stack.ts";

export type Child = ChildProcessByStdio<Writable, Readable, Readable>;

export const COMMAND = "dist/tinkerforge.cjs";
const LONGEST_RUN_MS = 180_000;

/** The executable that stands in for `COMMAND`, while one is measured. */
export const subject: { standalone?: string } = {};

function commandLine(args: readonly (string | number)[]): [program: string, ...args: string[]] {
  const words = args.map(String);
  return subject.standalone && words[0] === COMMAND
    ? [subject.standalone, ...words.slice(1)]
    : [process.execPath, ...words];
}

/** Starts Node. Extra certificates would double its start-up and flatter every ratio, so no child gets them. */
export function node(args: readonly (string | number)[], wrapper: readonly string[] = []): Child {
  const env = { PATH: process.env.PATH, TINKERFORGE_HOST: "127.0.0.1" };
  const [program = "", ...words] = [...wrapper, ...commandLine(args)];
  return spawn(program, words, { env, timeout: LONGEST_RUN_MS, killSignal: "SIGKILL" });
}

/** Starts a server command on a free loopback port, which it announces on standard error. */
export async function serve(args: readonly (string | number)[]): Promise<{ child: Child; port: number }> {
  const child = node([COMMAND, ...args, "--address", "127.0.0.1", "--port", 0]);
  const [announcement] = await once(child.stderr, "data");
  child.stderr.resume();
  return { child, port: Number(/on 127.0.0.1:(\d+)/.exec(String(announcement))?.[1]) };
}

/** A simulator in this process, whose sockets and wires can be watched. */
export async function simulate(
  devices: Readonly<Record<string, string>>,
  link: number | LinkKind = 0,
): Promise<{ daemon: Daemon; port: number }> {
  const stack = new StackBuilder();
  for (const [uid, name] of Object.entries(devices)) stack.add({ table: (await loadDevice(name)) as Device, uid });
  const profile = typeof link === "number" ? { roundTripMs: link } : link;
  const daemon = new Daemon(stack.devices, "", link === 0 ? undefined : profile);
  return { daemon, port: (await bindServer(daemon.server, "127.0.0.1", 0)).port };
}

/** Runs the contestants in turns, so that a busy moment hits all alike, and returns the median of each. */
export async function inTurns<Name extends string>(
  rounds: number,
  contestants: Record<Name, () => Promise<number>>,
): Promise<Record<Name, number>> {
  const entries = Object.entries<() => Promise<number>>(contestants).map(([name, measure]) => ({
    name,
    measure,
    samples: [] as number[],
  }));
  for (let round = 0; round < rounds; round++) {
    for (const { measure, samples } of entries) samples.push(await measure());
  }
  return Object.fromEntries(
    entries.map(({ name, samples }) => [name, samples.sort((a, b) => a - b)[rounds >> 1]]),
  ) as Record<Name, number>;
}

/** The most memory that a running process has had; Linux only. */
export function peakMegabytes({ pid }: Child): number {
  return Number(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1]) / 1024;
}

/** Prints a figure beside its target, if it has one. A miss makes the run end with status 1. */
export function report(
  label: string,
  value: number,
  unit: string,
  target?: { atMost: number } | { atLeast: number },
): void {
  const isMet = !target || ("atMost" in target ? value <= target.atMost : value >= target.atLeast);
  const bound = target && ("atMost" in target ? `at most ${target.atMost}` : `at least ${target.atLeast}`);
  const figure = `${Number.isInteger(value) ? value : value.toFixed(2)}${unit}`;
  console.log(
    `${label.padEnd(68)}${figure.padStart(11)}${bound ? `   ${isMet ? "ok  " : "MISS"} ${bound}${unit}` : ""}`,
  );
  if (!isMet) process.exitCode = 1;
}
