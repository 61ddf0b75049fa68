import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, test, vi } from "vitest";
import { start, tinkerforge } from "../support/cli.ts";
import { startListener } from "../support/listener.ts";
import { frame, identityHex, startRawDaemon, startRawDevice, XYZ } from "../support/raw-daemon.ts";
import { startSimulator } from "../support/simulator.ts";

const SETTER = "call dmx-bricklet XYZ set-error-led-config 1\n";

async function countingSimulator(link) {
  const daemon = await startSimulator(["dmx-bricklet:XYZ"], { link });
  const calls = [];
  daemon.device("XYZ").on("call", (name) => calls.push(name));
  return { daemon, ran: () => calls.filter((name) => name === "set-error-led-config").length };
}

describe("the simulator's links", () => {
  test.each([
    ["usb", true],
    ["ethernet", false],
  ])("over %s, all setters before a close run: %s", async (link, runAll) => {
    const { daemon, ran } = await countingSimulator(link);
    const socket = connect(daemon.port, "127.0.0.1").resume();
    socket.end(Buffer.concat(Array(500).fill(frame(XYZ, 10, "01", 0x10))));
    await once(socket, "close");
    await tinkerforge("call dmx-bricklet XYZ get-dmx-mode", { daemon });
    expect(ran() === 500).toBe(runAll);
  });

  test("two overlapping handshakes both get in, the spoilt one at its second try", async () => {
    const daemon = await startSimulator(["dmx-bricklet:XYZ"], { link: "wifi", secret: "sesame" });
    const results = await Promise.all(
      [1, 2].map(() => tinkerforge("--secret sesame call dmx-bricklet XYZ get-dmx-mode", { daemon })),
    );
    expect([results.map(({ exit }) => exit), daemon.sockets.length]).toEqual([[0, 0], 3]);
  });

  test("an unknown link is refused, and so is a time without its unit", async () => {
    for (const link of ["modem", "30"]) {
      expect(await tinkerforge(`simulate --port 0 --link ${link}`)).toMatchObject({
        exit: 2,
        stderr: expect.stringContaining("is no link"),
      });
    }
  });
});

describe("setters without a response", () => {
  test("have all run when batch exits 0", async () => {
    const { daemon, ran } = await countingSimulator("ethernet");
    const { exit } = await tinkerforge("batch", { daemon, input: SETTER.repeat(150) });
    expect([exit, ran()]).toEqual([0, 150]);
  });

  test.each(["batch", "listen"])("stop at 100 in %s while the device confirms none", async (command) => {
    let setters = 0;
    let identities = 0;
    const daemon = await startRawDaemon(({ id, answer }) => {
      if (id !== 255) setters++;
      else if (identities++ === 0) answer(identityHex(285));
    });
    const input = SETTER.repeat(500);
    const { stderr, ...running } =
      command === "batch" ? start("batch", { daemon }) : await startListener(["listen"], { daemon });
    if (command === "batch") running.stdin.end(input);
    else (await running.open()).socket.write(input);
    await stderr.until(/the last 100 setters may not have reached XYZ/);
    expect(setters).toBe(100);
    if (command === "batch") expect((await running.done).exit).toBe(201);
  });

  test("are confirmed soon, also when nothing follows them", async () => {
    const ids = [];
    const daemon = await startRawDaemon(({ id, answer }) => ids.push(id) && id === 255 && answer(identityHex(285)));
    const { stdin, done } = start("batch", { daemon });
    stdin.write(SETTER);
    await vi.waitFor(() => expect(ids).toEqual([255, 10, 255]), 5000);
    stdin.end();
    expect((await done).exit).toBe(0);
  });

  test("make batch exit 23 if the connection goes before they are confirmed", async () => {
    const daemon = await startRawDevice(285, (_request, socket) => socket.destroy());
    const { exit, stderr } = await tinkerforge("batch", { daemon, input: SETTER });
    expect([exit, stderr]).toEqual([23, expect.stringContaining("the last setter may not have reached XYZ")]);
  });

  test("are confirmed before a reset, after which a device is silent", async () => {
    const ids = [];
    const daemon = await startRawDaemon(
      ({ id, answer }) => ids.push(id) && !ids.includes(243) && answer(identityHex(285)),
    );
    const { exit } = await tinkerforge("batch", { daemon, input: `${SETTER}call dmx-bricklet XYZ reset` });
    await vi.waitFor(() => expect([exit, ids]).toEqual([0, [255, 10, 255, 243]]));
  });
});

test("a stream's chunks after the first do not wait for their answers", async () => {
  const held = [];
  const daemon = await startRawDevice(285, (request) => {
    if (request.hex.slice(4, 8) === "0000") request.answer();
    else if (held.push(request) === 8) for (const { answer } of held) answer();
  });
  expect((await tinkerforge(`call dmx-bricklet XYZ write-frame ${Array(512).fill(7)}`, { daemon })).exit).toBe(0);
});

test("a fade never cancels its own waiting frame", async () => {
  const daemon = await startSimulator(["dmx-bricklet:Dmx"], { link: "14ms" });
  const shown = new Set();
  let chunks = 0;
  daemon
    .device("Dmx")
    .on("output", (levels) => shown.add(levels.join()))
    .on("call", (name) => name === "write-frame" && chunks++);
  expect((await tinkerforge("dmx --rig /dev/null --uid Dmx channels 1-512=255 --fade 600ms", { daemon })).exit).toBe(0);
  await vi.waitFor(() => expect(shown).toContain(Array(512).fill(255).join()));
  // The last level can be written twice.
  expect(shown.size).toBeGreaterThanOrEqual(chunks / 9 - 1);
});

test("@ waits for a slow twin behind a daemon that is not close by", async () => {
  const announce = (socket, uid) => socket.write(frame(0, 253, `${identityHex(285).replace("58595a", uid)}00`));
  const daemon = await startRawDaemon((_request, socket) => {
    setTimeout(announce, 20, socket, "58595a");
    setTimeout(announce, 200, socket, "616263");
  });
  expect(await tinkerforge("call dmx-bricklet @ get-dmx-mode", { daemon })).toMatchObject({
    exit: 213,
    stderr: expect.stringContaining("more than one"),
  });
});
