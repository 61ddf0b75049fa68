import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { scratchFolder, startBuilt, tinkerforge } from "../support/cli.ts";
import { useFakeClock } from "../support/clock.ts";
import { startListener } from "../support/listener.ts";
import { frame, startRawDevice, XYZ } from "../support/raw-daemon.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const GET = "call temperature-v2-bricklet Tmp get-temperature\n";
const ANSWER = "temperature=2300\n";
const DISPATCH = "dispatch temperature-v2-bricklet Tmp temperature";
const DISTANCE = "call distance-ir-bricklet XYZ get-distance\n";

async function proxy(args = [], devices = ["temperature-v2-bricklet:Tmp"]) {
  const daemon = await startSimulator(devices);
  return { daemon, ...(await startListener(["listen", ...args], { daemon })) };
}

describe("the daemon's side", () => {
  test("one connection and one identity check serve many clients, until the device is replaced", async () => {
    const { daemon, ask } = await proxy();
    const calls = [];
    daemon.device("Tmp").on("call", (name) => calls.push(name));
    expect([await ask(GET + GET), await ask(GET)]).toEqual([ANSWER + ANSWER, ANSWER]);
    await ask("call temperature-v2-bricklet Tmp reset --expect-response\nenumerate --duration 0\n");
    await ask(GET);
    expect(daemon.sockets).toHaveLength(1);
    expect(calls.filter((name) => name === "get-identity")).toHaveLength(2);
  });

  test("an idle connection is closed, and the next line opens another", async () => {
    const advance = useFakeClock();
    const { daemon, ask } = await proxy();
    await ask(GET);
    await advance(28_000);
    expect(daemon.sockets[0].closed).toBe(false);
    await advance(2000);
    await expect.poll(() => daemon.sockets[0].closed).toBe(true);
    expect([await ask(GET), daemon.sockets.length]).toEqual([ANSWER, 2]);
  });

  test("a late answer reaches no later caller", async () => {
    let late = null;
    let count = 0;
    const daemon = await startRawDevice(25, (request) => {
      // By now the sequence numbers have come round.
      if (++count === 15) late.answer("0100");
      if (late) request.answer("0200");
      late ??= request;
    });
    const { ask } = await startListener(["listen"], { daemon });
    expect(await ask("call --timeout 100 distance-ir-bricklet XYZ get-distance\n")).toMatch(/^error 201/);
    expect(await ask(DISTANCE.repeat(40))).toBe("distance=2\n".repeat(40));
  });

  test("60 clients at once each get their own answer, though there are 15 sequence numbers", async () => {
    const daemon = await startRawDevice(25, ({ hex, answer }) =>
      setTimeout(() => answer(`${hex}00`), 60 - Number.parseInt(hex, 16)),
    );
    const { ask } = await startListener(["listen"], { daemon });
    const numbers = [...Array(60).keys()];
    const replies = await Promise.all(
      numbers.map((number) => ask(`call distance-ir-bricklet XYZ get-sampling-point ${number}\n`)),
    );
    expect(replies).toEqual(numbers.map((number) => `distance=${number}\n`));
  });

  test("streams of different clients do not interleave, and 65,535 items fit", async () => {
    const { ask } = await proxy([], ["led-strip-v2-bricklet:Led"]);
    const exchange = (length, item) =>
      ask(
        `call led-strip-v2-bricklet Led set-led-values ${item} ${Array(length).fill(item)}\ncall led-strip-v2-bricklet Led get-led-values ${item} 1\n`,
      );
    const lengths = [6000, 500, 1000, 3000];
    expect(await Promise.all(lengths.map(exchange))).toEqual(
      lengths.map((length, item) => `\nvalue=${Array(length).fill(item)}\n`),
    );

    let written = 0;
    const daemon = await startRawDevice(2108, ({ answer }) => answer(++written * 60 > 65535 ? "0f" : "3c"));
    const serial = await startListener(["listen"], { daemon });
    expect(await serial.ask(`call rs232-v2-bricklet XYZ write '${Array(65535).fill("\\U000000ff")}'\n`)).toBe(
      "message-written=65535\n",
    );
  });

  test("clients that enumerate together each see a device once", async () => {
    const { ask } = await proxy();
    for (const reply of await Promise.all([ask("enumerate\n"), ask("enumerate\n")])) {
      expect(reply).toMatch(/^uid=Tmp\t[^\n]+\n$/);
    }
  });
});

describe("who gets in", () => {
  test.each(["--host=x", "--ho x", "--hos=x", "--p 1", "--port=1"])("%s is refused", async (option) => {
    expect(await (await proxy()).ask(`${option} ${GET}`)).toMatch(/^error 2: --(host|port) is disabled/);
  });

  test.each(["--execute", "--e", "--exec", "'--execute'", "--ex\\ecute"])(
    "%s is refused and runs nothing",
    async (option) => {
      const { ask } = await proxy();
      const marker = join(scratchFolder(), "ran");
      const lines = [GET.trim(), DISPATCH, "enumerate"].flatMap((line) => [
        `${line} ${option} '>${marker}'\n`,
        `${line} ${option}='touch ${marker}'\n`,
      ]);
      expect(await ask(lines.join(""))).toMatch(/^(error 2: --execute is disabled.*\n){6}$/);
      expect(existsSync(marker)).toBe(false);
    },
  );

  test.each(["listen", "batch", "simulate", "dmx blackout", "constructor"])("%s is no command here", async (line) => {
    expect(await (await proxy()).ask(`${line}\n`)).toMatch(/^error 2: unknown command/);
  });

  test("a secret in the environment reaches neither lines, nor their commands, nor the log", async () => {
    const daemon = await startSimulator(["temperature-v2-bricklet:Tmp"], { secret: "sesame" });
    const { ask, stderr } = await startListener(["listen", "--enable-execute"], {
      daemon,
      env: { TINKERFORGE_SECRET: "sesame" },
    });
    expect(await ask(GET.replace("call", "call --timeout 50"))).toMatch(/^error 201/);
    expect(await ask(`--secret sesame ${GET.trim()} --execute 'echo "<$TINKERFORGE_SECRET>"'\n`)).toBe("<>\n");
    expect(stderr.text).toMatch(/127.0.0.1:\d+ connected/);
    expect(stderr.text).not.toMatch(/sesame|warning/);
  });

  test.each(["POST / HTTP/1.1", "OPTIONS * HTTP/1.1", `POST /${"a".repeat(2 ** 20)} HTTP/1.1`])(
    "HTTP request %# is closed unexecuted",
    async (line) => {
      const { ask, daemon } = await proxy();
      expect([await ask(`${line}\r\nHost: x\r\n\r\n${GET}`), daemon.sockets]).toEqual(["", []]);
    },
  );

  test("a port that is taken is exit 23", async () => {
    const { port } = await proxy();
    expect(await tinkerforge(`listen --address 127.0.0.1 --port ${port}`)).toMatchObject({
      exit: 23,
      stderr: expect.stringContaining("in use"),
    });
  });
});

describe("limits", () => {
  test("an endless line is refused before it ends, and the connection goes on", async () => {
    const { socket, reply, closed } = await (await proxy()).open();
    socket.write("a".repeat(2 ** 20 + 1));
    await reply.until(/^error 2: the line is longer/);
    socket.end(`aaa\n${GET}`);
    expect((await closed).split("\n").slice(1)).toEqual([ANSWER.trim(), ""]);
  });

  test.each(["c328", "fffe", "ff41"])("the bytes %s are invalid UTF-8", async (hex) => {
    const reply = await (await proxy()).ask(Buffer.concat([Buffer.from(`${hex}0a`, "hex"), Buffer.from(GET)]));
    expect(reply).toBe(`error 2: the line is not valid UTF-8\n${ANSWER}`);
  });

  test("many lines at once are held back, not lost", async () => {
    expect(await (await proxy()).ask(GET.repeat(5000))).toBe(ANSWER.repeat(5000));
  });

  test("lines that pile up behind an endless command end the connection", async () => {
    const { ask } = await proxy();
    expect(await ask(`${DISPATCH}\n${GET.repeat(5000)}`)).toMatch(/^error 24: disconnected: more than 1000 lines.*\n$/);
    expect(await ask(GET)).toBe(ANSWER);
  });

  test("client 513 is refused, unless a half-closed one can make room", async () => {
    const { open, ask, daemon } = await proxy();
    const clients = [];
    while (clients.length < 512) clients.push(await open());
    expect(await ask(GET)).toMatch(/^error 24: too many clients/);
    const dispatching = nextCall(daemon.device("Tmp"), "get-identity");
    clients[0].socket.end(`${DISPATCH}\n`);
    await dispatching;
    expect(await ask(GET)).toBe(ANSWER);
    expect(await clients[0].closed).toMatch(/^error 24: disconnected: its place is needed/);
  });

  test("a reader that stalls gets every callback up to a reported disconnect, and others go on", async () => {
    const daemon = await startRawDevice(25, ({ answer }) => answer("0700"));
    const { open, ask, stderr } = await startListener(["listen"], { daemon });
    const { socket, closed } = await open();
    await ask(DISTANCE);
    socket.pause().write("dispatch distance-ir-bricklet XYZ distance\n");
    await ask(DISTANCE);
    const burst = Buffer.concat(
      Array.from({ length: 50_000 }, (_, index) =>
        frame(XYZ, 15, Buffer.from(Uint16Array.of(index).buffer).toString("hex")),
      ),
    );
    while (!stderr.text.includes("dismissed")) {
      daemon.sockets[0].write(burst);
      expect(await ask(DISTANCE)).toBe("distance=7\n");
    }
    socket.resume();
    const lines = (await closed).trimEnd().split("\n");
    expect(lines.pop()).toMatch(/^error 24: disconnected: .* output are unread/);
    expect(lines.findIndex((line, index) => line !== `distance=${index % 50_000}`)).toBe(-1);
  });

  test("a log that nobody reads holds up no client, and SIGTERM ends the listener with exit 1", async () => {
    const { child, stderr } = startBuilt("listen --address 127.0.0.1 --port 0");
    const port = Number((await stderr.until(/on 127.0.0.1:(\d+)/))[1]);
    child.stderr.pause();
    for (let count = 0; count < 2500; count++) await once(connect(port, "127.0.0.1").end().resume(), "close");
    child.kill("SIGTERM");
    expect(await once(child, "exit")).toEqual([1, null]);
  });

  test("calls that a client sent before it left are still made", async () => {
    const { open, daemon } = await proxy();
    const { socket } = await open();
    const last = nextCall(daemon.device("Tmp"), "reset");
    socket.write(`${GET.repeat(20)}call temperature-v2-bricklet Tmp reset\n`, () => socket.destroy());
    await expect(last).resolves.toBeUndefined();
  });

  test("a client that leaves ends its dispatch and the command it runs", async () => {
    const { open, ask } = await proxy(["--enable-execute"]);
    const { socket, reply } = await open();
    await ask("call temperature-v2-bricklet Tmp set-temperature-callback-configuration 10 false x 0 0\n");
    socket.write(`${DISPATCH} --execute 'echo $$; exec sleep 60'\n`);
    const pid = Number((await reply.until(/^\d+\n/))[0]);
    socket.resetAndDestroy();
    await vi.waitFor(() => expect(() => process.kill(pid, 0)).toThrow("ESRCH"), 5000);
  });
});
