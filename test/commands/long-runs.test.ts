import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, existsSync, openSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { EXECUTABLE, pathWithCommand, start, startBuilt, startProgram, tinkerforge } from "../support/cli.ts";
import { frame, identityHex, startRawDaemon, startRawDevice, XYZ } from "../support/raw-daemon.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const DISPATCH = "dispatch distance-ir-bricklet XYZ distance";
const GETTER = "call distance-ir-bricklet XYZ get-distance";
const callbacks = (count) => Buffer.concat(Array(count).fill(frame(XYZ, 15, "0700")));
const GARBAGE = Buffer.from("HTTP/1.1 400 Bad Request\r\n\r\n".repeat(9).replace("/", "\x01"));

describe("dispatch and enumerate", () => {
  test("survive a daemon restart, authenticate again and say so once", async () => {
    const devices = ["distance-ir-bricklet:XYZ"];
    const secret = "sesame";
    const first = await startSimulator(devices, { secret });
    const options = { daemon: first, env: { TINKERFORGE_SECRET: secret } };
    const isReady = nextCall(first.device("XYZ"), "get-identity");
    const dispatch = start(DISPATCH, options);
    const enumerate = start("enumerate --duration forever", options);
    await Promise.all([isReady, enumerate.stdout.until(/available\n/)]);
    await first.close();
    await dispatch.stderr.until(/reconnecting/);

    const second = await startSimulator(devices, { secret, port: first.port });
    await nextCall(second.device("XYZ"), "get-identity");
    second.device("XYZ").sendCallback("distance", [5]);
    await Promise.all([dispatch.stdout.until(/distance=5\n/), enumerate.stdout.until(/available\n[\s\S]+available\n/)]);
    for (const command of [dispatch, enumerate]) {
      expect((await command.interrupt()).stderr).toMatch(/^tinkerforge: lost the connection.*reconnecting\n$/);
    }
  });

  test("retry at a measured pace after garbage, with one message", async () => {
    const daemon = await startRawDaemon((_request, socket) => socket.write(GARBAGE));
    const { exit, stderr } = await tinkerforge(DISPATCH.replace("dispatch", "dispatch --duration 1000"), { daemon });
    expect([exit, stderr]).toEqual([
      0,
      expect.stringMatching(/^tinkerforge: .*does not speak the Tinkerforge protocol.*\n$/),
    ]);
    expect(daemon.sockets.length).toBeLessThan(7);
  });

  test("wait for a device that comes later", async () => {
    let isPresent = false;
    const daemon = await startRawDaemon(({ answer }, socket) => {
      if (isPresent) answer(identityHex(25));
      else socket.write(callbacks(2));
      isPresent = true;
    });
    const { stdout, interrupt } = start(DISPATCH, { daemon });
    await stdout.until(/distance=7\ndistance=7\n/);
    expect(await interrupt()).toMatchObject({ exit: 1, stderr: "" });
  });

  test.each(["SIGINT", "SIGTERM"])("end with exit 1 and whole records on %s", async (signal) => {
    const daemon = await startRawDevice(25, undefined, { onIdentity: (socket) => socket.write(callbacks(200_000)) });
    const { child, stdout, done } = startBuilt(DISPATCH, { daemon });
    await stdout.until(/\n/);
    child.kill(signal);
    const result = await done;
    expect({ ...result, stdout: result.stdout.replaceAll("distance=7\n", "") }).toEqual({
      exit: 1,
      stdout: "",
      stderr: "",
    });
  });

  test("end quietly when the reader has gone, even with nothing more to print", async () => {
    const daemon = await startSimulator(["distance-ir-bricklet:XYZ"]);
    const { child, stdout, done } = startBuilt("enumerate --duration forever", { daemon });
    await stdout.until(/available\n/);
    child.stdout.destroy();
    expect(await done).toMatchObject({ exit: 0, stderr: "" });
  });

  test.runIf(/GNU/.test(spawnSync("tail", ["--version"]).stdout))("end behind head in a shell pipeline", async () => {
    const daemon = await startSimulator(["distance-ir-bricklet:XYZ"]);
    const { done } = startProgram(["sh", "-c", "tinkerforge enumerate --duration forever | head -1"], {
      daemon,
      env: { PATH: pathWithCommand() },
    });
    expect(await done).toEqual({ exit: 0, stdout: "uid=XYZ\n", stderr: "" });
  });

  test("say so when --execute cannot keep up, and go on", async () => {
    const daemon = await startRawDevice(25, undefined, { onIdentity: (socket) => socket.write(callbacks(11_000)) });
    const { stdout, stderr, interrupt } = start([...DISPATCH.split(" "), "--execute", "echo {distance}"], { daemon });
    await Promise.all([stderr.until(/cannot keep up/), stdout.until(/7\n7\n7\n/)]);
    expect((await interrupt()).stderr).toMatch(/^tinkerforge: --execute cannot keep up, with 10000 runs waiting.*\n$/);
    const { stdout: answer } = await tinkerforge("batch", { daemon, input: `${DISPATCH} --execute true` });
    expect(answer).toMatch(/^error 24: --execute cannot keep up/);
  });

  test("end with 26 when the secret is refused for good, but not for one spoilt handshake", async () => {
    let refusals = 0;
    const daemon = await startRawDaemon(({ uid, id, answer }, socket) => {
      if (uid === 1 && id === 2 && refusals-- > 0) return socket.destroy();
      answer(uid === 1 ? (id === 1 ? "01020304" : "") : identityHex(25));
      if (id === 255) socket.write(callbacks(1));
    });
    const { stdout, done } = start(`--secret sesame ${DISPATCH}`, { daemon });
    for (const [count, seen] of [
      [2, /7\n/],
      [Infinity, /7\n.*7\n/],
    ]) {
      await stdout.until(seen);
      refusals = count;
      daemon.sockets.at(-1).destroy();
    }
    expect(await done).toMatchObject({ exit: 26, stderr: expect.stringContaining("the secret is wrong") });
  });
});

describe("call", () => {
  test.each(["end", "resetAndDestroy"])("fails at once on %s, and is not sent again", async (drop) => {
    const requests = [];
    const daemon = await startRawDevice(25, (request, socket) => requests.push(request.id) && socket[drop]());
    const result = await tinkerforge(GETTER.replace("call", "call --timeout 600000"), { daemon });
    expect([result.exit, requests, daemon.sockets.length]).toEqual([23, [1], 1]);
  });

  test("names garbage as such", async () => {
    const daemon = await startRawDaemon((_request, socket) => socket.write(GARBAGE));
    expect(await tinkerforge(GETTER, { daemon })).toMatchObject({
      exit: 24,
      stderr: expect.stringContaining("packet length 1 is outside"),
    });
  });

  test("can be interrupted while it waits", async () => {
    const daemon = await startRawDaemon(() => command.child.kill("SIGINT"));
    const command = startBuilt(GETTER.replace("call", "call --timeout 600000"), { daemon });
    expect(await command.done).toEqual({ exit: 1, stdout: "", stderr: "" });
  });

  test("gets a setter through while callbacks pour in", async () => {
    const requests = [];
    const daemon = await startRawDevice(25, ({ hex }) => requests.push(hex), {
      onIdentity: (socket) => socket.write(callbacks(100_000)),
    });
    const { exit } = await startBuilt("call distance-ir-bricklet XYZ set-sampling-point 1 2", { daemon }).done;
    if (!daemon.sockets[0].closed) await once(daemon.sockets[0], "close").catch(() => {});
    expect([exit, requests]).toEqual([0, ["010200"]]);
  });

  test("gives up on a stream that never reaches its end", async () => {
    const daemon = await startRawDevice(285, ({ answer }) => answer(`00020100${"00".repeat(60)}`));
    expect((await tinkerforge("call dmx-bricklet XYZ read-frame", { daemon })).exit).toBe(212);
  });

  test.runIf(existsSync("/dev/full"))("reports an output that cannot be written", () => {
    const full = openSync("/dev/full", "w");
    onTestFinished(() => closeSync(full));
    const { status, stderr } = spawnSync(EXECUTABLE, ["--version"], {
      stdio: ["ignore", full, "pipe"],
      encoding: "utf8",
    });
    expect([status, stderr]).toEqual([24, expect.stringContaining("cannot write the output: ENOSPC")]);
  });
});
