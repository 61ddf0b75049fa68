import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { scratchFolder, startBuilt, tinkerforge } from "../support/cli.ts";
import { startRawDevice } from "../support/raw-daemon.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";
import { theatre } from "./support.ts";

const isMidFade = (index) => (frame) => frame[index] > 0 && frame[index] < 255;

describe("commands at the same time", () => {
  test("a dozen processes all land, on a full frame", async () => {
    const { dmx, levels, options } = await theatre();
    await dmx("channels 512=9").done;
    const channels = Array.from({ length: 12 }, (_, index) => 40 * index + 1);
    const results = await Promise.all(
      channels.map(
        (channel, index) =>
          startBuilt(`dmx --uid Dmx channels ${channel}=7 --fade ${index % 3 === 0 ? "200ms" : 0}`, options).done,
      ),
    );
    expect(results).toEqual(channels.map(() => ({ exit: 0, stdout: "", stderr: "" })));
    expect(await levels()).toEqual(
      Array.from({ length: 512 }, (_, index) => (channels.includes(index + 1) ? 7 : index === 511 ? 9 : 0)),
    );
  });

  test("a change during a fade keeps its channel, and the fade finishes the others", async () => {
    const { dmx, levels, frameWhere } = await theatre();
    const fade = dmx("channels 20-21=255 --fade 1500ms");
    await frameWhere(isMidFade(19));
    await dmx("channels 21=0 22=5").done;
    expect([(await fade.done).exit, (await levels()).slice(19, 22)]).toEqual([0, [255, 0, 5]]);
  });

  test("a blackout ends a fade that has not lit anything yet", async () => {
    const { dmx, levels, frameWhere } = await theatre();
    const fade = dmx("channels 1=255 --fade 10h");
    await frameWhere(() => true);
    await dmx("blackout").done;
    expect([await fade.done, (await levels())[0]]).toEqual([
      { exit: 1, stdout: "", stderr: "tinkerforge: error: stopped by a blackout\n" },
      0,
    ]);
  });

  test.each(["SIGKILL", "SIGSTOP"])("a fade hit by %s does not block a blackout", async (signal) => {
    const { dmx, options, frameWhere } = await theatre();
    const { child } = startBuilt("dmx --uid Dmx channels 1=255 --fade 20s", options);
    await frameWhere(isMidFade(0));
    child.kill(signal);
    expect((await dmx("blackout").done).exit).toBe(0);
    expect((await frameWhere(() => true))[0]).toBe(0);
  });
});

describe("a blackout", () => {
  test.each(["channels 1-512=255 --fade 20s", "channels 1-512=255"])(
    "is not undone when a suspended '%s' resumes",
    async (line) => {
      const { dmx, options, device, levels } = await theatre({ link: "20ms" });
      await dmx("channels 1-512=100").done;
      const { child, done } = startBuilt(`dmx --uid Dmx ${line}`, options);
      await nextCall(device, line.includes("fade") ? "write-frame" : "read-frame");
      child.kill("SIGSTOP");
      expect((await dmx("blackout --all").done).exit).toBe(0);
      child.kill("SIGCONT");
      expect(await done).toMatchObject({ exit: 1, stderr: "tinkerforge: error: stopped by a blackout\n" });
      expect(new Set(await levels())).toEqual(new Set([0]));
    },
  );

  test("wins over a fade at a round trip of 100 ms", async () => {
    const { dmx, frameWhere, levels } = await theatre({ link: "100ms" });
    const fade = dmx("--rig /dev/null channels 1-512=255 --fade 20s");
    await frameWhere(isMidFade(0));
    expect([(await dmx("blackout --all").done).exit, (await fade.done).exit]).toEqual([0, 1]);
    expect(new Set(await levels())).toEqual(new Set([0]));
  });

  test("with --all does without a broken rig, but keeps to the Bricklet that it names", async () => {
    const daemon = await startSimulator(["dmx-bricklet:Dmx", "dmx-bricklet:Two"]);
    const rig = join(scratchFolder(), "rig.yaml");
    await tinkerforge("dmx --uid Two channels 1=9", { daemon });
    writeFileSync(rig, "UID: 'Two' # stage\nfixtures: { a: [\n");
    expect(await tinkerforge(`dmx --rig ${rig} blackout`, { daemon })).toMatchObject({
      exit: 2,
      stderr: expect.stringContaining("'blackout --all' works"),
    });
    expect(await tinkerforge(`dmx --rig ${rig} blackout --all`, { daemon })).toMatchObject({
      exit: 0,
      stderr: expect.stringContaining("without the rig"),
    });
    expect((await tinkerforge("dmx --uid Two channels", { daemon })).stdout).toMatch(/^1=0\n/);
  });
});

describe("fades", () => {
  test("Ctrl-C leaves a whole frame and the old frame duration, and no frame was torn", async () => {
    const { dmx, levels, sent, frameWhere, daemon } = await theatre();
    const fade = dmx("--rig /dev/null channels 1-512=255 --fade 5s");
    await frameWhere((frame) => frame[0] > 20);
    expect((await fade.interrupt()).exit).toBe(1);
    expect([...sent, await levels()].filter((frame) => new Set(frame).size > 1 || frame.length !== 512)).toEqual([]);
    expect((await tinkerforge("call dmx-bricklet Dmx get-frame-duration", { daemon })).stdout).toBe(
      "frame-duration=100\n",
    );
  });

  test("the spot never passes through its strobe, on the way up or down", async () => {
    const { dmx, sent, frameWhere } = await theatre();
    for (const line of [
      "set spot --color red",
      "set spot --dimmer 5%",
      "channels 8=0",
      "set spot --color blue",
      "blackout --all",
    ]) {
      await dmx(`${line} --fade 200ms`).done;
    }
    await frameWhere(() => true);
    expect(new Set(sent.map((frame) => frame[7]))).toEqual(new Set([0, 255]));
    expect(sent.some(isMidFade(8))).toBe(true);
  });

  test("selectors snap while levels sweep, also with frame-started switched off, and a terminal sees progress", async () => {
    const { dmx, sent, daemon } = await theatre();
    await tinkerforge("call dmx-bricklet Dmx set-frame-callback-config false false false false", { daemon });
    const { stderr } = await dmx("set right red=255 program=sound --fade 500ms", { screen: { columns: 80, rows: 24 } })
      .done;
    expect([new Set(sent.map((frame) => frame[5])), sent.some(isMidFade(1))]).toEqual([new Set([228]), true]);
    expect(stderr).toContain("100%");
  });
});

describe("reading", () => {
  test("a read that someone left half done is got round", async () => {
    const { dmx, levels, daemon } = await theatre();
    await dmx("channels 200=1").done;
    await tinkerforge("call dmx-bricklet Dmx read-frame-low-level", { daemon });
    await dmx("channels 100=2").done;
    expect((await levels()).filter(Boolean)).toEqual([2, 1]);
  });

  test("firmware that refuses to be read as master gets a clear message, and no write", async () => {
    const ids = [];
    const daemon = await startRawDevice(
      285,
      ({ id, answer }) => ids.push(id) && (id === 2 ? answer("00") : answer("", 1)),
    );
    const { exit, stderr } = await tinkerforge("dmx --uid XYZ channels 1=1", { daemon });
    expect([exit, ids, stderr]).toEqual([209, [222, 2, 4], expect.stringContaining("does not let a master read")]);
  });

  test("the monitor follows a desk as slave, in plain lines or as a live view", async () => {
    const { dmx, device, daemon } = await theatre();
    await tinkerforge("call dmx-bricklet Dmx set-dmx-mode slave", { daemon });
    device.setInput("frame", [255, 255, 0, 0]);
    const piped = dmx("monitor");
    const live = dmx("monitor", { screen: { columns: 80, rows: 24 } });
    await piped.stdout.until(/^1=255 2=255 3=0 4=0\n/);
    device.setInput("frame", [255, 255, 0, 9]);
    await Promise.all([piped.stdout.until(/\n4=9\n$/), live.stdout.until(/slave, receiving 4 channels[\s\S]*blue=9/)]);
    expect((await piped.interrupt()).exit).toBe(1);
    expect((await live.interrupt()).stdout).toMatch(/\x1b\[\?1049l$/);
  });
});
