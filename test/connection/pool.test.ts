import { expect, onTestFinished, test, vi } from "vitest";
import { labelOf } from "../../cli/connection/endpoint.ts";
import { ConnectionPool } from "../../cli/connection/pool.ts";
import { startRawDaemon } from "../support/raw-daemon.ts";
import { startSimulator } from "../support/simulator.ts";

function startPool() {
  const pool = new ConnectionPool();
  onTestFinished(() => pool.close());
  return ({ port }, job = async (connection) => connection, signal = new AbortController().signal) =>
    pool.use({ host: "127.0.0.1", port, secret: "" }, signal, job);
}

function fakeTimeouts() {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  onTestFinished(() => vi.useRealTimers());
}

test("a connection is shared, and closed after 30 s without a user", async () => {
  fakeTimeouts();
  const daemon = await startRawDaemon(() => {});
  const use = startPool();
  const first = await use(daemon);
  first.outlastsSilence = true;
  const close = vi.spyOn(first, "close");
  await use(daemon, async (connection) => {
    expect(connection).toBe(first);
    vi.advanceTimersByTime(60_000);
  });
  vi.advanceTimersByTime(29_999);
  expect(close).not.toHaveBeenCalled();
  vi.advanceTimersByTime(1);
  expect(close).toHaveBeenCalledOnce();
  expect(await use(daemon)).not.toBe(first);
  vi.useRealTimers();
});

test("16 idle connections stay open, and one more is closed at once", async () => {
  const use = startPool();
  const daemons = await Promise.all(Array.from({ length: 17 }, () => startRawDaemon(() => {})));
  const connections = [];
  for (const daemon of daemons) connections.push(await use(daemon));
  await vi.waitFor(() => expect(connections[16].closeReason).toBeDefined());
  expect(await use(daemons[15])).toBe(connections[15]);
  expect(connections.filter(({ closeReason }) => closeReason)).toHaveLength(1);
});

test("a connection that opens after its only user has left is closed", async () => {
  const daemon = await startRawDaemon(() => {});
  fakeTimeouts();
  const using = startPool()(daemon, undefined, AbortSignal.abort());
  vi.advanceTimersByTime(200);
  vi.useRealTimers();
  await expect(using).rejects.toMatchObject({ kind: "interrupted" });
  await vi.waitFor(() => expect(daemon.sockets[0]?.readableEnded).toBe(true));
});

test("an IPv6 address is set apart from its port", () => {
  expect(labelOf({ host: "::1", port: 4223 })).toBe("[::1]:4223");
});

test("finding out that a daemon has no secret leaves no connection open", async () => {
  const daemon = await startSimulator(["tilt-bricklet:Ti"]);
  const opening = new ConnectionPool().use({ host: "127.0.0.1", port: daemon.port, secret: "a" }, undefined, () => {});
  await expect(opening).rejects.toThrow("seems to have no secret");
  await vi.waitFor(() => expect(daemon.sockets.map(({ destroyed }) => destroyed)).toEqual([true, true]));
});
