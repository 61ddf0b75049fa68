// Rounds, servers and real programs for the tests of `metrics` and of the formats for time-series databases.
import { spawnSync } from "node:child_process";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";
import { bindServer } from "../../cli/connection/bind.ts";
import { CHANNEL } from "../../cli/devices/entity.ts";
import { DEVICE_NAMES, loadDevice } from "../../cli/protocol/catalog.ts";
import { encodeUid } from "../../cli/protocol/uid.ts";
import { readingsWithHealth } from "../../cli/readings/catalog.ts";
import { ONE_WIRE, readOneWire } from "../../cli/readings/one-wire.ts";
import { start, startProgram } from "../support/cli.ts";

export const TIME = new Date("2026-01-02T03:04:05.678Z");
export const EVERY_TYPE = DEVICE_NAMES.map((name, index) => `${name}:${encodeUid(1000 + index)}`);

/** Names that would end a label, tag or line if they were written as they are. */
export const ODD_NAMES = [
  'a"} 1',
  "a b,c",
  "#first",
  "time",
  "C:\\room",
  '"',
  "it's",
  " edge ",
  '\\"',
  "Küche 🌡",
  "$&",
];

export function has(tool) {
  return !!process.env.REQUIRE_TOOLS || spawnSync("sh", ["-c", `command -v ${tool}`]).status === 0;
}

export function roundOf(samples, devices = []) {
  return { time: TIME, isConnected: true, samples, devices, problems: [] };
}

/** A sample of the device `Abc`. */
export async function sampleOf(type, id, value, name?) {
  const table = await loadDevice(type);
  const reading = (await everyReadingOf(table)).find((each) => each.id === id);
  return sample({ uid: "Abc", table, reading }, value, name);
}

/** A known value for every reading that any device can have, also for those that are unknown in the simulator. */
export async function everySample() {
  const samples = [];
  for (const [type, uid] of EVERY_TYPE.map((each) => each.split(":"))) {
    const table = await loadDevice(type);
    for (const reading of await everyReadingOf(table))
      samples.push(sample({ uid, table, reading }, someValue(reading)));
  }
  return samples;
}

function sample(source, value, name?) {
  const key = name ?? `${source.uid}.${source.reading.id}`;
  return { key, isRenamed: name !== undefined, value, decimals: source.reading.decimals ?? 0, source };
}

function someValue({ platform, options, id }) {
  if (platform !== "sensor") return true;
  if (options) return Object.values(options)[0];
  return id === "firmware" ? "2.0.1" : 1;
}

async function everyReadingOf(table) {
  const readings = readingsWithHealth(table).map((reading) => ({ ...reading, id: reading.id.replace(CHANNEL, "7") }));
  if (table.name !== ONE_WIRE) return readings;
  // A bus that lists one DS18B20 and then fails, which is enough to learn the reading.
  const perform = async ({ name }) => (name === "search-bus" ? [[0x0102030405060728n]] : [1]);
  const found = await readOneWire({ table, perform, waitOptions: { signal: AbortSignal.abort() } }, () => true);
  return [...readings, ...found.map(([reading]) => reading)];
}

/** Starts `metrics` on a free loopback port. It stops when the test ends. */
export async function startMetrics(words, daemon) {
  const command = start(["metrics", "--port", "0", ...words], { daemon });
  onTestFinished(async () => void (await command.interrupt()));
  const ended = command.done.then(({ stderr }) => Promise.reject(new Error(stderr)));
  const [, origin, port] = await Promise.race([command.stderr.until(/(http:\/\/127\.0\.0\.1:(\d+))\/metrics/), ended]);
  const scrape = async () => (await fetch(`${origin}/metrics`)).text();
  return { ...command, origin, port: Number(port), scrape };
}

/** Starts a real server, which is killed when the test ends. */
export function startTool(words, options?) {
  const tool = startProgram(words, options);
  onTestFinished(async () => {
    tool.child.kill("SIGKILL");
    await tool.done;
  });
  return tool;
}

/** For a program that cannot tell which port it was given. */
export async function freePort() {
  const server = createServer();
  const { port } = await bindServer(server, "127.0.0.1", 0);
  await new Promise((resolve) => server.close(resolve));
  return port;
}
