import { createSocket } from "node:dgram";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Packet } from "sacn";
import { expect, onTestFinished, test, vi } from "vitest";
import { scratchFolder, start, tinkerforge } from "../../support/cli.ts";

async function receiver() {
  const socket = createSocket("udp4");
  const packets = [];
  socket.on("message", (packet) => packets.push(packet));
  await once(socket.bind(0, "127.0.0.1"), "listening");
  onTestFinished(() => void socket.close());
  return {
    packets,
    at: `127.0.0.1:${socket.address().port}`,
    until: (count) => vi.waitFor(() => expect(packets.length).toBeGreaterThanOrEqual(count), 10_000),
  };
}

async function serving(output) {
  const command = start(`dmx --rig /dev/null serve --port 0 --output ${output}`);
  onTestFinished(() => command.interrupt());
  const daemon = { port: Number((await command.stderr.until(/on 127.0.0.1:(\d+)/))[1]) };
  return { ...command, daemon, call: (line) => tinkerforge(`call dmx-bricklet Dmx ${line}`, { daemon }) };
}

test("Art-Net is silent before the first write, then even, counted and kept alive", async () => {
  const { packets, at, until } = await receiver();
  const { call } = await serving(`artnet://${at}/259`);
  expect([(await call("read-frame")).stdout, packets]).toEqual([expect.stringMatching(/^frame=\n/), []]);
  await call("write-frame 255,128,7");
  await until(2);
  expect(packets.slice(0, 2).map((packet) => packet.toString("hex"))).toEqual(
    ["01", "02"].map((count) => `4172742d4e6574000050000e${count}0003010004ff800700`),
  );
});

test("sACN repeats a change, ends its stream, and has the same CID in the next run", async () => {
  const { packets, at, until } = await receiver();
  for (const count of [4, 11]) {
    const { call, interrupt } = await serving(`sacn://${at}/7,priority=150`);
    await call("write-frame 255,0,9");
    await until(count);
    await interrupt();
    await vi.waitFor(() => expect(packets.slice(-3).map((packet) => packet[112])).toEqual([0x40, 0x40, 0x40]));
  }
  const decoded = packets.map((packet) => new Packet(packet));
  expect(
    decoded
      .slice(0, 4)
      .map(({ universe, priority, sequence, options, payloadAsBuffer }) => [
        universe,
        priority,
        sequence,
        options,
        [...payloadAsBuffer],
      ]),
  ).toEqual([0, 1, 2, 3].map((sequence) => [7, 150, sequence, 0, [255, 0, 9]]));
  expect(new Set(decoded.map(({ cid }) => cid.toString("hex"))).size).toBe(1);
});

test("the lighting commands find it through the rig's port, below the environment", async () => {
  const { packets, at } = await receiver();
  const { daemon } = await serving(`artnet://${at}/0`);
  const rig = join(scratchFolder(), "rig.yaml");
  writeFileSync(rig, `host: 127.0.0.1\nport: ${daemon.port}\nfixtures: { a: { profile: rgb, address: 510 } }\n`);
  const line = `dmx --rig ${rig} set a --color cyan --fade 200ms`;
  expect((await tinkerforge(line)).exit).toBe(23);
  expect((await tinkerforge(line, { env: { TINKERFORGE_PORT: "", TINKERFORGE_HOST: "" } })).exit).toBe(0);
  await vi.waitFor(() => expect([...packets.at(-1).subarray(-3)]).toEqual([0, 255, 255]));
});

test("the firmware's traps are gone: a half-done read spoils nothing, and stray chunks are refused", async () => {
  const { call } = await serving(`artnet://${(await receiver()).at}/0`);
  await call(`write-frame ${Array(100).fill(1)}`);
  await call("read-frame-low-level");
  await call(`write-frame ${Array(100).fill(2)}`);
  await call("read-frame-low-level");
  expect((await call("write-frame-low-level 100 60 3,..")).exit).toBe(209);
  expect((await call("set-dmx-mode slave --expect-response")).exit).toBe(209);
  expect((await call("read-frame")).stdout).toContain(`frame=${Array(100).fill(2)}\n`);
});

test.each([
  ["", 2, "missing --output"],
  ["--output dmxking", 2, "choose from udmx, open-dmx"],
  ["--output artnet://127.0.0.1", 2, "is not of the form artnet://<host>[:port]/<universe>"],
  ["--output sacn://127.0.0.1/0", 209, "universe: 0 is outside 1 to 63999"],
  ["--output sacn://127.0.0.1/1,priorty=1", 2, "did you mean priority"],
  ["--output udmx,clone", 2, "a clone needs its USB port"],
  ["--output udmx:99-9", 24, "no uDMX is plugged in there"],
])("serve %s exits %i", async (options, exit, cause) => {
  expect(await tinkerforge(`dmx --rig /dev/null serve --port 0 ${options}`)).toMatchObject({
    exit,
    stderr: expect.stringContaining(cause),
  });
});
