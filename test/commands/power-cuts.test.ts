import { createSocket } from "node:dgram";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { periodSetterOf, periodSteps } from "../../cli/devices/callback-period.ts";
import { giveUpOf } from "../../cli/dmx/commands/ride-out.ts";
import { DEVICE_NAMES, loadDevice } from "../../cli/protocol/catalog.ts";
import { listOperations } from "../../cli/protocol/operation.ts";
import { scratchFolder, start, tinkerforge } from "../support/cli.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const cutPower = (device) => {
  device.setPlugged(false);
  device.setPlugged(true);
};

describe("dispatch", () => {
  test.each([
    ["temperature-bricklet", "set-temperature-callback-period"],
    ["temperature-v2-bricklet", "set-temperature-callback-configuration"],
  ])("--period switches on a %s, again after a restart and a reconnect", async (name, setter) => {
    const first = await startSimulator([`${name}:Tmp`]);
    const { stdout, interrupt } = start(`dispatch --period 20ms ${name} Tmp temperature`, { daemon: first });
    await stdout.until(/temperature=/);
    cutPower(first.device("Tmp"));
    await nextCall(first.device("Tmp"), setter);
    await first.close();
    const second = await startSimulator([`${name}:Tmp`], { port: first.port });
    second.device("Tmp").setInput("temperature", -1234);
    await stdout.until(/temperature=-1234/);
    expect((await interrupt()).exit).toBe(1);
  });

  test("--setup runs in order, also for a device that comes later", async () => {
    const daemon = await startSimulator(["temperature-bricklet:Tmp"]);
    daemon.device("Tmp").setPlugged(false);
    const setUp = ["set-debounce-period 5", "set-debounce-period 20", "set-temperature-callback-threshold > -500 0"];
    const words = [
      "dispatch",
      "--duration",
      "0",
      ...setUp.flatMap((line) => ["--setup", line]),
      "temperature-bricklet",
      "Tmp",
      "temperature-reached",
    ];
    const { stderr, done } = start(words, { daemon });
    await stderr.until(/waiting for Tmp/);
    daemon.device("Tmp").setPlugged(true);
    expect(await done).toMatchObject({ exit: 0, stdout: expect.stringMatching(/^temperature=\d+\n$/) });
    expect((await tinkerforge("call temperature-bricklet Tmp get-debounce-period", { daemon })).stdout).toBe(
      "debounce=20\n",
    );
  });

  test("every setter of a callback's period belongs to a callback, and covers some channel", async () => {
    for (const name of DEVICE_NAMES) {
      const device = await loadDevice(name);
      const setters = listOperations(device.callbacks).flatMap((callback) => periodSetterOf(device, callback) ?? []);
      for (const setter of setters)
        expect(periodSteps(setter, 1000).length, `${name} ${setter.name}`).toBeGreaterThan(0);
      const periodic = device.functions.filter(
        (each) => /^set-.*callback/.test(each.name) && each.request.some((field) => field.name === "period"),
      );
      expect(
        setters.map((each) => each.name),
        name,
      ).toEqual(expect.arrayContaining(periodic.map((each) => each.name)));
    }
  });
});

describe("lighting", () => {
  const line = (daemon) => {
    const seen = { level: undefined };
    daemon.device("Dmx").on("output", (levels) => Object.assign(seen, { level: levels[0] }));
    return (level) => vi.waitFor(() => expect(seen.level).toBe(level), 10_000);
  };
  const rig = () => {
    const path = join(scratchFolder(), "rig.yaml");
    writeFileSync(
      path,
      "uid: Dmx\nfixtures: { a: { profile: dimmer, address: 1 } }\nscenes: { s: { a: { dimmer: 9 } } }\nsequences: { q: [{ scene: s, hold: 1h }] }\n",
    );
    return path;
  };

  async function survives(first, command) {
    await line(first)(9);
    cutPower(first.device("Dmx"));
    await line(first)(9);
    await first.close();
    await line(await startSimulator(["dmx-bricklet:Dmx"], { port: first.port }))(9);
    expect(await command.interrupt()).toMatchObject({
      exit: 1,
      stderr: expect.stringContaining("DMX Bricklet Dmx is back"),
    });
  }

  test("a loop restores its look after a power cut and a lost daemon", async () => {
    const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
    await survives(daemon, start(`dmx --rig ${rig()} play q --loop`, { daemon }));
  });

  test("so does a bridge", async () => {
    const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
    const command = start(`dmx --rig ${rig()} bridge --artnet 0 --port 0`, { daemon });
    const [, port] = await command.stderr.until(/on 127.0.0.1:(\d+)/);
    const desk = createSocket("udp4");
    onTestFinished(() => void desk.close());
    desk.send(Buffer.from("Art-Net\0\0\x50\0\x0e\0\0\0\0\0\x02\x09\0", "latin1"), Number(port), "127.0.0.1");
    await survives(daemon, command);
  });

  test.each(["--loop --give-up 300ms", ""])("play %s exits 23 when the daemon stays away", async (options) => {
    const daemon = await startSimulator(["dmx-bricklet:Dmx"]);
    const { done } = start(`dmx --rig ${rig()} play q ${options}`, { daemon });
    await line(daemon)(9);
    await daemon.close();
    expect((await done).exit).toBe(23);
  });
});

test.each([
  ["never", Infinity],
  ["Never", Infinity],
  ["2s", 2000],
  [undefined, 7],
])("--give-up %s is %d ms", (text, ms) => {
  expect(giveUpOf({ text: () => text }, 7)).toBe(ms);
});
