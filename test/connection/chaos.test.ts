// A simulation in the manner of FoundationDB's: all users of the link run at once, while a seed decides what fails when.
// `SEED=<first> RUNS=<count>` tries other seeds.
import { beforeAll, expect, onTestFailed, onTestFinished, test, vi } from "vitest";
import { names, world } from "./chaos/doubles.ts";
import { LINK_FAULTS } from "./chaos/proxy.ts";
import { Site, seededRandom } from "./chaos/site.ts";
import { DEVICES, DISCONNECTED_TOPIC, STATE_TOPIC } from "./chaos/users.ts";

const doubles = await vi.hoisted(() => import("./chaos/doubles.ts"));
vi.mock("../../cli/connection/open-socket.ts", () => doubles.socketModule);
vi.mock("../../cli/dmx/output/local-socket.ts", () => doubles.lockModule);
vi.mock("../../cli/dmx/network/sockets.ts", () => doubles.udpModule);
vi.mock("../../cli/mqtt/broker.ts", () => doubles.brokerModule);
vi.mock("node:timers/promises", () => doubles.timersModule);

const FIRST_SEED = Number(process.env.SEED ?? 1);
const SEEDS = Array.from({ length: Number(process.env.RUNS ?? 6) }, (_, index) => FIRST_SEED + index);
const FAULTS_PER_SEED = 3;
const UIDS = DEVICES.map((each) => each.split(":")[1]);
const DEVICE_FAULTS = ["unplug", "restart", "announce"];
const SILENCE_NOTICED_MS = 20_000;
const CLOSE_NOTICED_MS = 1000;
/** One attempt to connect that times out, one request that does, a pause after each, and a period or a scene. */
const RECOVERY_MS = 5000 + 500 + 2500 + 1000 + 1500;

// Code that loads in the middle of a run would take real time, and so make the run differ.
beforeAll(() =>
  Promise.all([import("../../cli/connection/transfer.ts"), import("../../cli/connection/authenticate.ts")]),
);

test.for(SEEDS)("seed %i", async (seed) => {
  const random = seededRandom(seed);
  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const site = new Site(random, pick(["", "sesame"]));
  const link = pick([undefined, "usb", "ethernet", "wifi"]);
  const story = [`link ${link}, secret '${site.secret}'`];
  const warnings = useSimulatedWorld(seed);
  onTestFailed(() => {
    const said = Object.entries(site.users).map(([name, user]) => `${name}: ${user.said().slice(-600)}`);
    console.error([...story, ...said].join("\n"));
  });

  await site.build(link);
  const lateUids = ["Dsp", "Pt1"].filter(() => random() < 0.3);
  for (const uid of lateUids) site.device(uid).setPlugged(false);
  await site.startUsers();
  if (lateUids.length > 0) await site.pass(random() * 6000);
  for (const uid of lateUids) site.device(uid).setPlugged(true);
  await expectDelivery(site, RECOVERY_MS);

  for (let count = 0; count < FAULTS_PER_SEED; count++) {
    const fault = {
      link: pick([...LINK_FAULTS, undefined, undefined]),
      device: pick([...DEVICE_FAULTS, undefined]),
      uids: random() < 0.3 ? UIDS : [pick(UIDS)],
      lastsMs: pick([100, 3000, 8000, 25_000]) * (0.8 + 0.4 * random()),
    };
    story.push(JSON.stringify(fault));
    await site.pass(random() * 1000);
    await suffer(site, fault);
  }

  const endings = Object.values(site.users).map((user) => user.stop());
  await vi.advanceTimersByTimeAsync(3000);
  await Promise.all(endings);
  await site.daemon.close();
  await vi.advanceTimersByTimeAsync(10_000);
  for (const voltages of Object.values(site.voltages))
    expect(voltages, "no setter ran twice").toEqual([...new Set(voltages)]);
  expect(site.voltages.Aoa).toEqual(expect.arrayContaining(site.users.library.succeeded));
  expect(site.users.library.succeeded).not.toEqual([]);
  expect(site.wrongModeCount).toBe(0);
  const left = { sockets: site.proxy.wires.size, locks: names.size, timers: vi.getTimerCount(), warnings };
  expect(left).toEqual({ sockets: 0, locks: 0, timers: 0, warnings: [] });
});

async function suffer(site, { link, device, uids, lastsMs }) {
  const { proxy, users, random } = site;
  const saidBefore = Object.values(users).map((user) => user.said());
  const dialsBefore = proxy.dialCount;
  const devices = uids.map(site.device);
  world.broker.latest.delete(DISCONNECTED_TOPIC);

  if (link) proxy.begin(link);
  const firstPartMs = random() * lastsMs;
  await site.pass(firstPartMs);
  for (const each of devices) {
    if (device === "announce") each.announce(1);
    if (device === "unplug" || device === "restart") each.setPlugged(false);
    if (device === "restart") each.setPlugged(true);
  }
  await site.pass(lastsMs - firstPartMs);

  const isQuiet = ["stall", "silence", "blackhole"].includes(link);
  if (link && lastsMs > (isQuiet ? SILENCE_NOTICED_MS : CLOSE_NOTICED_MS)) {
    const silent = Object.keys(users).filter((name, index) => users[name].said() === saidBefore[index]);
    expect(silent, "users that have not said why they deliver nothing").toEqual([]);
    if (link !== "cut") expect(world.broker.latest.get(STATE_TOPIC)).toEqual({ connection_state: "pending" });
  }
  proxy.end();
  for (const each of devices) each.setPlugged(true);
  const isStillDead = link === "silence" || link === "blackhole";
  await expectDelivery(site, RECOVERY_MS + (isStillDead ? Math.max(0, SILENCE_NOTICED_MS - lastsMs) : 0));

  if (link) return;
  expect(proxy.dialCount, "a device's trouble is no lost link").toBe(dialsBefore);
  expect(world.broker.latest.get(DISCONNECTED_TOPIC)).toBeUndefined();
}

async function expectDelivery(site, boundMs) {
  const value = 100 + site.steps;
  const waiting = new Map(Object.entries(site.users));
  for (const user of waiting.values()) user.offer(value);
  await site.pass(boundMs, () => {
    for (const [name, user] of waiting) if (!user.hasEnded && user.delivers(value)) waiting.delete(name);
    return waiting.size === 0;
  });
  expect([...waiting.keys()], `users that deliver nothing after ${boundMs} ms`).toEqual([]);
  expect(site.proxy.wires.size, "one connection for each user").toBe(Object.keys(site.users).length);
}

/** Fakes the clock and chance until the test ends. Returns the list that collects the process's warnings. */
function useSimulatedWorld(seed) {
  const warnings = [];
  const onWarning = ({ message }) => warnings.push(message);
  const trueRandom = Math.random;
  process.on("warning", onWarning);
  Math.random = seededRandom(-seed);
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "setInterval", "clearInterval", "performance", "Date"] });
  onTestFinished(() => {
    vi.useRealTimers();
    Math.random = trueRandom;
    process.off("warning", onWarning);
    names.clear();
  });
  return warnings;
}
