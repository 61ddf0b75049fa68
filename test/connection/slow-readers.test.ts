import { expect, onTestFinished, test, vi } from "vitest";
import { connect } from "../../cli/client/index.ts";
import { MAX_BACKLOG_BYTES, Throttle } from "../../cli/connection/throttle.ts";
import { start, startBuilt } from "../support/cli.ts";
import { frame, startRawDevice, XYZ } from "../support/raw-daemon.ts";
import { nextCall, startSimulator } from "../support/simulator.ts";

const TEN_MINUTES = 600_000;
const flood = (count) => Buffer.concat(Array(count).fill(frame(XYZ, 15, "0700")));

function startFlood(count) {
  const floods = [flood(count)];
  return startRawDevice(25, undefined, { onIdentity: (socket) => socket.write(floods.pop() ?? "") });
}

function throttleOnFakeClock() {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const socket = { isPaused: false, pause: () => (socket.isPaused = true), resume: () => (socket.isPaused = false) };
  return { socket, throttle: new Throttle(socket) };
}

test("behind a stalled reader the socket is read again and again, never a second apart", () => {
  const { socket, throttle } = throttleOnFakeClock();
  const never = new Promise(() => {});
  const then = vi.spyOn(never, "then");
  let states = "";
  for (let timeMs = 0; timeMs < 10_000; timeMs++) {
    throttle.waitFor(never);
    states += socket.isPaused ? "-" : "r";
    vi.advanceTimersByTime(1);
  }
  expect(states).toMatch(/^(-{1,999}r{10,})+-{0,999}r*$/);
  expect(then).toHaveBeenCalledOnce();
});

test("a reader that catches up ends the pause", async () => {
  const { socket, throttle } = throttleOnFakeClock();
  throttle.waitFor(Promise.resolve());
  expect(socket.isPaused).toBe(true);
  await Promise.resolve();
  expect([socket.isPaused, vi.getTimerCount()]).toEqual([false, 0]);
});

test("dispatch keeps ten minutes of callbacks for a stalled reader, and its messages pass them", async () => {
  const daemon = await startFlood(TEN_MINUTES);
  const words = "--json --units dispatch --timestamp distance-ir-bricklet XYZ distance";
  const { child, stderr, done } = startBuilt(words, { daemon });
  child.stdout.pause();
  await vi.waitFor(() => expect(daemon.sockets[0]?.bytesWritten).toBeGreaterThan(TEN_MINUTES), 40_000);
  daemon.close();
  daemon.sockets[0].end();
  await stderr.until(/reconnecting/);
  child.kill("SIGINT");
  child.stdout.resume();
  const result = await done;
  expect(result.stdout.split("\n").filter((line) => line.startsWith('{"distance"'))).toHaveLength(TEN_MINUTES);
  expect(result.stderr).not.toContain("dropped");
}, 90_000);

test("past the bound, dispatch drops callbacks and counts each", async () => {
  const daemon = await startFlood(1000);
  const { stdout, stderr, interrupt } = start("dispatch distance-ir-bricklet XYZ distance", { daemon });
  stdout.unreadBytes = () => MAX_BACKLOG_BYTES + 1;
  await stderr.until(/dropped 1 callback: 64 MiB of output are still unread/);
  daemon.sockets[0].end();
  daemon.close();
  await stderr.until(/reconnecting/);
  expect(await interrupt()).toMatchObject({ stdout: "", stderr: expect.stringContaining("dropped 999 callbacks") });
});

test("past the bound, serial fails", async () => {
  const daemon = await startSimulator(["rs232-v2-bricklet:Com"]);
  const { stdout, stdin, done } = start("serial Com", { daemon });
  await nextCall(daemon.device("Com"), "enable-read-callback");
  stdout.unreadBytes = () => MAX_BACKLOG_BYTES + 1;
  stdin.end("ping");
  expect(await done).toMatchObject({ exit: 24, stderr: expect.stringContaining("received bytes were lost") });
});

test("a loop of the library that is ten minutes behind loses nothing", async () => {
  const daemon = await startRawDevice(25, ({ answer }, socket) => socket.write(flood(TEN_MINUTES)) + answer("0000"));
  const stack = await connect({ host: "127.0.0.1", port: daemon.port });
  onTestFinished(() => stack.close());
  const sensor = await stack.device("distance-ir-bricklet", "XYZ");
  const loop = sensor.callbacks("distance");
  await sensor.getDistance({ timeoutMs: 20_000 });
  let count = 0;
  for await (const _ of loop) if (++count === TEN_MINUTES) break;
  expect(count).toBe(TEN_MINUTES);
});
