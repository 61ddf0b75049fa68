import { once } from "node:events";
import { connect } from "node:net";
import { expect, onTestFinished, test, vi } from "vitest";
import { createMetricsServer } from "../../cli/commands/metrics/server.ts";
import { bindServer, isLoopback } from "../../cli/connection/bind.ts";
import { startBuilt, tinkerforge } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";
import { freePort, startMetrics } from "./metrics-support.ts";

vi.mock("../../cli/connection/bind.ts", { spy: true });

const TMP = "temperature-v2-bricklet:Tmp";

function countReads(daemon) {
  const onRead = vi.fn();
  daemon.device("Tmp").on("call", (name) => name === "get-temperature" && onRead());
  return onRead;
}

/** A client that sends the beginning of a request and then nothing. */
async function stalledClient(port) {
  const socket = connect(port, "127.0.0.1").on("error", () => {});
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  socket.resume().write("GET /metrics HTTP/1.1\r\n");
  return socket;
}

test("says where it serves, and reads on each scrape", async () => {
  const daemon = await startSimulator([TMP]);
  const metrics = await startMetrics([], daemon);
  const onRead = countReads(daemon);
  const response = await fetch(`${metrics.origin}/metrics`);
  expect(response.headers.get("content-type")).toBe("text/plain; version=0.0.4; charset=utf-8");
  expect(await response.text()).toContain('tinkerforge_temperature_celsius{uid="Tmp"} 23\n');
  await metrics.scrape();
  expect(onRead).toHaveBeenCalledTimes(2);
  expect(metrics.stderr.text).toBe(
    `tinkerforge: serving ${metrics.origin}/metrics for the daemon at 127.0.0.1:${daemon.port}\n`,
  );
});

test("warns of an address beyond loopback", async () => {
  const daemon = await startSimulator([TMP]);
  // The test itself stays on loopback.
  vi.mocked(isLoopback).mockReturnValueOnce(false);
  expect((await startMetrics([], daemon)).stderr.text).toContain("warning: anyone who can reach this port");
});

test("scrapes that overlap share one round", async () => {
  const daemon = await startSimulator([TMP], { link: "500ms" });
  const metrics = await startMetrics(["Tmp"], daemon);
  const onRead = countReads(daemon);
  const texts = await Promise.all([metrics.scrape(), metrics.scrape(), metrics.scrape()]);
  expect(new Set(texts).size).toBe(1);
  expect(onRead).toHaveBeenCalledTimes(1);
});

test("a request cannot choose the daemon", async () => {
  const other = await startSimulator(["humidity-v2-bricklet:Hum"]);
  const metrics = await startMetrics([], await startSimulator([TMP]));
  const response = await fetch(`${metrics.origin}/metrics?target=127.0.0.1:${other.port}&port=${other.port}`);
  expect(await response.text()).toBe(await metrics.scrape());
  expect(other.sockets).toEqual([]);
});

test("has a page at /, answers HEAD, and refuses other paths and methods", async () => {
  const { origin, scrape } = await startMetrics([], await startSimulator([TMP]));
  expect(await (await fetch(origin)).text()).toContain('<a href="metrics">');
  const head = await fetch(`${origin}/metrics`, { method: "HEAD" });
  expect([head.status, Number(head.headers.get("content-length"))]).toEqual([200, (await scrape()).length]);
  for (const path of ["/metrics/", "//", "/%"]) expect((await fetch(origin + path)).status).toBe(404);
  const post = await fetch(`${origin}/metrics`, { method: "POST", body: "x" });
  expect([post.status, post.headers.get("allow")]).toEqual([405, "GET, HEAD"]);
});

test("serves through an outage, also one at the start", async () => {
  const port = await freePort();
  const metrics = await startMetrics([], { port });
  const states = async () => (await metrics.scrape()).match(/^tinkerforge_(?!device_info).*/gm);
  const expectSoon = (lines) => vi.waitFor(async () => expect(await states()).toEqual(lines), { timeout: 10_000 });
  const up = [
    "tinkerforge_daemon_up 1",
    'tinkerforge_device_up{uid="Tmp"} 1',
    'tinkerforge_temperature_celsius{uid="Tmp"} 23',
  ];
  expect(await states()).toEqual(["tinkerforge_daemon_up 0"]);
  const daemon = await startSimulator([TMP], { port });
  await expectSoon(up);
  await daemon.close();
  await expectSoon(["tinkerforge_daemon_up 0", 'tinkerforge_device_up{uid="Tmp"} 0']);
  await startSimulator([TMP], { port });
  await expectSoon(up);
});

test("a device that is absent is down, which is said once", async () => {
  const metrics = await startMetrics(["Tmp", "cellar=Gon.temperature"], await startSimulator([TMP]));
  expect(await metrics.scrape()).toContain('tinkerforge_device_up{uid="Gon"} 0\n');
  expect(await metrics.scrape()).not.toContain("cellar");
  expect(metrics.stderr.text.match(/Gon/g)).toHaveLength(1);
});

test.each([
  ["Tmp.humidity", "has no reading 'humidity'"],
  ["temperature-v2-bricklet.humidity", "has no reading 'humidity'"],
  [".temperature-2807060504030201", "needs the UID or type of its Bricklet"],
  ["both=Hum", "can name one reading"],
])("the selector %s can never fit, so it is an error", async (selector, message) => {
  const daemon = await startSimulator([TMP, "humidity-v2-bricklet:Hum"]);
  const { exit, stderr } = await tinkerforge(["metrics", "--port", "0", selector], { daemon });
  expect(exit).toBe(2);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain("serving");
});

test("a selector that does not fit is an error also when the daemon comes later", async () => {
  const port = await freePort();
  const metrics = await startMetrics(["Tmp.humidity"], { port });
  await startSimulator([TMP], { port });
  await vi.waitFor(() => expect(metrics.scrape()).rejects.toThrow(), { timeout: 10_000 });
  expect((await metrics.done).exit).toBe(2);
});

test("a port in use is an error", async () => {
  const daemon = await startSimulator([TMP]);
  const { exit, stderr } = await tinkerforge(`metrics --port ${daemon.port}`, { daemon });
  expect([exit, stderr]).toEqual([23, expect.stringContaining("the port is in use")]);
});

test("the dry run checks the words, and neither connects nor listens", async () => {
  const daemon = await startSimulator([TMP]);
  const options = { daemon, env: { TINKERFORGE_SHELL_BINDINGS_DRY_RUN: "1" } };
  expect(await tinkerforge(`metrics --port ${daemon.port}`, options)).toEqual({ exit: 0, stdout: "", stderr: "" });
  expect((await tinkerforge("metrics --port 70000", options)).stderr).toContain("70000");
  expect(daemon.sockets).toEqual([]);
});

test("a signal ends it although a client is stalled", async () => {
  const command = startBuilt("metrics --port 0", { daemon: await startSimulator([TMP]) });
  const [line, port] = await command.stderr.until(/.*:(\d+)\/metrics.*\n/);
  await stalledClient(Number(port));
  command.child.kill("SIGTERM");
  expect(await command.done).toEqual({ exit: 1, stdout: "", stderr: line });
});

test("a client that does not finish its request is dropped", async () => {
  const server = createMetricsServer(async () => "", 200);
  onTestFinished(() => void server.close());
  const { port } = await bindServer(server, "127.0.0.1", 0);
  const socket = await stalledClient(port);
  const timer = setInterval(() => socket.write("Still: here\r\n"), 20);
  await new Promise((resolve) => socket.on("close", resolve));
  clearInterval(timer);
});
