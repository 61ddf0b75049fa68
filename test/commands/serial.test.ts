import { EventEmitter, once } from "node:events";
import { describe, expect, test } from "vitest";
import { start, tinkerforge } from "../support/cli.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const everyByte = (length) => Buffer.from(Array.from({ length }, (_, index) => (index + (index >> 8)) % 256));

describe.for([
  ["rs232-bricklet", 1500, "error", [[5]], /overrun.*\n.*framing error/],
  [
    "rs232-v2-bricklet",
    9000,
    "error-count",
    [
      [3, 0],
      [3, 1],
    ],
    /overrun.*3 times.*\n.*parity error/,
  ],
])("serial on an %s", ([name, size, errorCallback, errors, report]) => {
  async function bench() {
    const daemon = await startSimulator([`${name}:Com`]);
    const call = async (words) => (await tinkerforge(`call ${name} Com ${words}`, { daemon })).stdout;
    const open = async (options = "") => {
      const command = start(`serial Com ${options}`, { daemon });
      await nextCall(daemon.device("Com"), "enable-read-callback");
      return command;
    };
    return { daemon, call, open };
  }

  test("more bytes than the buffers hold all come back, even with no time for a reply", async () => {
    const command = await (await bench()).open("--baud 230400 --wait 0");
    command.stdin.end(everyByte(size));
    expect(await command.done).toMatchObject({ exit: 0, stderr: "" });
    expect(Buffer.concat(command.stdout.chunks).equals(everyByte(size))).toBe(true);
  });

  test("only the given settings change, and Ctrl-C puts the callbacks back", async () => {
    const { call, open } = await bench();
    await call("set-frame-readable-callback-configuration --expect-response 7");
    await (await open("--parity EVEN")).interrupt();
    await (await open("--baud 9600")).interrupt();
    expect(await call("get-configuration")).toMatch(/9600\nparity=parity-even\n/);
    expect(await call("is-read-callback-enabled")).toBe("enabled=false\n");
    expect(await call("get-frame-readable-callback-configuration")).toBe("frame-size=7\n");
  });

  test("errors on the line go to standard error", async () => {
    const { daemon, open } = await bench();
    const command = await open("--wait 0");
    for (const values of errors) daemon.device("Com").sendCallback(errorCallback, values);
    command.stdin.end();
    expect(await command.done).toEqual({ exit: 0, stdout: "", stderr: expect.stringMatching(report) });
  });

  test("nothing more is sent while the reader is behind, and nothing is lost", async () => {
    const { daemon, open } = await bench();
    const command = await open("--wait 0");
    const reader = new EventEmitter();
    command.stdout.drained = () => {
      reader.emit("asked");
      return once(reader, "ready");
    };
    await once(reader, "asked");
    let writes = 0;
    daemon.device("Com").on("call", (called) => (writes += Number(called === "write")));
    command.stdin.end("ping");
    await tinkerforge(`call ${name} Com get-configuration`, { daemon });
    expect(writes).toBe(0);
    command.stdout.drained = undefined;
    reader.emit("ready");
    expect(await command.done).toEqual({ exit: 0, stdout: "ping", stderr: "" });
  });

  test.for(["daemon", "device"])("losing the %s ends it with 23", async (what) => {
    const { daemon, open } = await bench();
    const command = await open();
    if (what === "daemon") await daemon.close();
    else daemon.device("Com").setPlugged(false);
    expect(await command.done).toMatchObject({ exit: 23, stderr: expect.stringContaining("lost the connection") });
  });
});

test.for([
  ["oLd --baud 250000", 209, "only 300, 600"],
  ["New --parity mark", 209, "only none, odd and even"],
  ["New --flow-control maybe", 2, "--flow-control: 'maybe'"],
])("serial %s is refused", async ([words, exit, cause]) => {
  const daemon = await startSimulator(["rs232-bricklet:oLd", "rs232-v2-bricklet:New"]);
  const result = await tinkerforge(`serial ${words}`, { daemon });
  expect(result).toEqual({ exit, stdout: "", stderr: expect.stringContaining(cause) });
});
