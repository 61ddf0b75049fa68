import { Writable } from "node:stream";
import { expect, test, vi } from "vitest";
import { Outbox } from "../../cli/mqtt/outbox.ts";
import { matcherOf } from "../../cli/mqtt/topics.ts";

function outboxOn(write) {
  const warn = vi.fn();
  const onBehind = vi.fn();
  const outbox = new Outbox({ warn }, onBehind);
  outbox.socket = new Writable({ write });
  return { outbox, warn, onBehind };
}

test("the messages of one turn leave in one write", async () => {
  const writes = [];
  const { outbox } = outboxOn((chunk) => writes.push(chunk.toString("hex")));
  outbox.publish("ä", "1", { retain: true });
  outbox.publish("t", "x".repeat(200));
  await new Promise(process.nextTick);
  expect(writes).toEqual([`31050002c3a43130cb01000174${"78".repeat(200)}`]);
});

test("messages of all sizes around that of a write leave whole and in order", async () => {
  const chunks = [];
  const { outbox } = outboxOn((chunk, _, done) => done(void chunks.push(chunk)));
  const payloads = [1, 9000, 9000, 70_000, 2, ...Array.from({ length: 12 }, (_, more) => 16_372 + more), 0].map(
    (length) => `ä${"x".repeat(length)}`,
  );
  for (const payload of payloads) outbox.publish("t", payload);
  await new Promise(setImmediate);
  const packets = payloads.map((payload) => {
    const size = 3 + Buffer.byteLength(payload);
    const digits = [size % 128, (size >> 7) % 128, size >> 14].slice(0, size < 128 ? 1 : size < 16_384 ? 2 : 3);
    const length = digits.map((digit, index) => (index < digits.length - 1 ? digit + 128 : digit));
    return Buffer.concat([Buffer.of(0x30, ...length, 0, 1), Buffer.from(`t${payload}`)]);
  });
  expect(Buffer.concat(chunks).equals(Buffer.concat(packets))).toBe(true);
});

test("a broker that takes nothing costs bounded memory, and callbacks before answers", () => {
  const { outbox, warn, onBehind } = outboxOn(() => {});
  for (let count = 0; count < 70_000; count++) outbox.publish("t", "x".repeat(1000), { isCallback: true });
  outbox.flush();
  const backlog = outbox.socket.writableLength;
  expect(backlog).toBeLessThan(64.1 * 2 ** 20);
  outbox.publish("t", "answer");
  outbox.flush();
  expect(outbox.socket.writableLength).toBe(backlog + 11);
  outbox.reportDrops();
  expect(warn.mock.calls.map(([line]) => Number(/dropped (\d+)/.exec(line)[1]))).toEqual([1, 69_999 - backlog / 1006]);
  expect(new Set(onBehind.mock.calls.flat()).size).toBe(1);
  outbox.socket.destroy();
});

test("what was published behind a backlog leaves when the broker catches up", async () => {
  const writes = [];
  const { outbox, onBehind } = outboxOn((chunk, _, done) => writes.push({ chunk, done }));
  outbox.publish("t", "x".repeat(2 ** 23));
  expect(onBehind).toHaveBeenCalledOnce();
  outbox.publish("t", "late");
  await new Promise(setImmediate);
  writes[0].done();
  await vi.waitFor(() => expect(String(writes[1]?.chunk)).toMatch(/late$/));
});

test("a filter matches by levels, and its other characters stand for themselves", () => {
  const topics = ["a.b", "a.b/x", "a.b/x/y", "axb/x", "a.bc"];
  const matching = (filter) => topics.filter((topic) => matcherOf(filter).test(topic));
  expect(matching("a.b/#")).toEqual(["a.b", "a.b/x", "a.b/x/y"]);
  expect(matching("+/x")).toEqual(["a.b/x", "axb/x"]);
});
