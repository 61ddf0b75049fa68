// The standalone executable's socket, on a stand-in for its runtime. CI also runs the transcripts on the real one.
import { expect, onTestFinished, test, vi } from "vitest";
import { connectOnBun } from "../../cli/connection/runtime.ts";

/** The socket takes `room` bytes, until the test makes more. */
function connect(room) {
  const socket = { room, taken: [], setNoDelay: vi.fn(), close: vi.fn(), shutdown: vi.fn() };
  socket.write = (bytes) => {
    const part = bytes.subarray(0, socket.room);
    socket.room -= part.length;
    socket.taken.push(...part);
    return part.length;
  };
  const bun = { connect: vi.fn(async () => {}) };
  vi.stubGlobal("Bun", bun);
  onTestFinished(() => vi.unstubAllGlobals());
  const events = [];
  const wire = connectOnBun("127.0.0.1", 1, (bytes) => events.push([...bytes]));
  for (const name of ["connect", "end", "error"]) wire.on(name, () => events.push(name));
  const write = (...bytes) => new Promise((resolve) => wire.write(Uint8Array.from(bytes), resolve));
  return { socket, wire, write, events, handlers: bun.connect.mock.calls[0][0].socket };
}

test("writes keep their order when the socket takes only a part", async () => {
  const { socket, write, events, handlers } = connect(3);
  handlers.open(socket);
  const first = write(1, 2);
  const rest = [write(3, 4), write(5)];
  expect([await first, socket.taken]).toEqual([undefined, [1, 2, 3]]);
  socket.room = 9;
  handlers.drain();
  handlers.data(socket, Uint8Array.of(7));
  expect(await Promise.all(rest)).toEqual([undefined, undefined]);
  expect([socket.taken, events, socket.setNoDelay.mock.calls]).toEqual([[1, 2, 3, 4, 5], ["connect", [7]], [[true]]]);
});

test.each([
  [undefined, "end"],
  [new Error("reset"), "error"],
])("a close with %s is told, and fails the writes that wait", async (error, event) => {
  const { socket, write, events, handlers } = connect(0);
  handlers.open(socket);
  const waiting = write(1);
  handlers.close(socket, error);
  expect([await waiting, await write(2)]).toEqual([new Error("closed"), new Error("closed")]);
  expect(events).toEqual([event]);
});

test("a socket that opens after it was given up is closed", async () => {
  const { socket, wire, events, handlers } = connect(0);
  wire.destroy();
  handlers.open(socket);
  await Promise.resolve();
  expect([socket.close.mock.calls.length, events]).toEqual([1, []]);
});
