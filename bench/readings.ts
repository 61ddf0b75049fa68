import { once } from "node:events";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { ConnectionPool } from "../cli/connection/pool.ts";
import { findOperation, type Operation } from "../cli/protocol/operation.ts";
import { encodePacket, MAX_SEQUENCE } from "../cli/protocol/packet.ts";
import { PacketReader } from "../cli/protocol/packet-reader.ts";
import { encodePayload } from "../cli/protocol/payload.ts";
import { decodeUid, encodeUid } from "../cli/protocol/uid.ts";
import type { Round } from "../cli/readings/round.ts";
import { EVERYTHING } from "../cli/readings/selector.ts";
import { type StackReader, withStackReader } from "../cli/readings/stack-reader.ts";
import { DEFAULT_SETTINGS } from "../cli/session/settings.ts";
import { time } from "./start-up.ts";
import { COMMAND, inTurns, node, peakMegabytes, report, serve } from "./support.ts";

const TYPES = [
  "humidity-v2",
  "temperature-v2",
  "ambient-light-v3",
  "barometer-v2",
  "ptc-v2",
  "thermocouple-v2",
  "co2-v2",
  "motion-detector-v2",
  "io4-v2",
  "voltage-current-v2",
  "industrial-dual-relay",
  "air-quality",
].map((name) => `${name}-bricklet`);
const FIRST_UID = decodeUid("Hum");

export async function readings(): Promise<void> {
  await withStack(1, [], async (port) => {
    const times = await inTurns(101, {
      call: () => time([COMMAND, "--port", port, "call", "humidity-v2-bricklet", "Hum", "get-humidity"]),
      read: () => time([COMMAND, "--port", port, "read", "Hum.humidity"]),
    });
    report("read Hum.humidity, against one call", times.read / times.call, "x", { atMost: 1.5 });
  });
  await withStack(12, ["--link", "wifi"], (port) => withReader(port, (reader) => raceBareClient(reader, port)));
  await withStack(25, [], (few) => withStack(250, [], (many) => compareSizes(few, many)));
  await withStack(2, [], memory);
}

async function raceBareClient(reader: StackReader, port: number): Promise<void> {
  const requests = requestsOf(await reader.read());
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  const packets = new PacketReader();
  let answers = 0;
  socket.on("data", (chunk) => packets.push(chunk, () => ++answers % requests.length === 0 && socket.emit("round")));
  const bareRound = (): Promise<unknown> => {
    socket.write(Buffer.concat(requests));
    return once(socket, "round");
  };
  const times = await inTurns(101, { ours: () => timed(() => reader.read()), bare: () => timed(bareRound) });
  socket.destroy();
  const label = `A round of ${requests.length} requests to 12 Bricklets on wifi, against a bare client`;
  report(label, times.ours / times.bare, "x", { atMost: 1.25 });
}

async function compareSizes(few: number, many: number): Promise<void> {
  const runs = await inTurns(11, {
    few: () => time([COMMAND, "--port", few, "read"]),
    many: () => time([COMMAND, "--port", many, "read"]),
  });
  report("read of 250 devices, against 25", runs.many / runs.few, "x", { atMost: 11 });
  const roundMs = async (port: number): Promise<number> => {
    const times = await withReader(port, (reader) => inTurns(101, { round: () => timed(() => reader.read()) }));
    return times?.round ?? Number.NaN;
  };
  report("One round of them, without the start", (await roundMs(many)) / (await roundMs(few)), "x", { atMost: 11 });
}

async function memory(port: number): Promise<void> {
  const child = node([COMMAND, "--port", port, "--json", "read", "--every", "1ms"]);
  let count = 0;
  let early = 0;
  for await (const _ of createInterface({ input: child.stdout })) {
    count++;
    if (count === 10_000) early = peakMegabytes(child);
    if (count === 100_000) break;
  }
  report("Peak memory after 100,000 rounds, against 10,000", peakMegabytes(child) / early, "x", { atMost: 1.15 });
  child.kill("SIGKILL");
}

function requestsOf({ devices }: Round): Buffer[] {
  return devices.flatMap(({ uid, table, exchanges }) =>
    exchanges.map(({ name, inputs }, index) => {
      const { message } = findOperation(table?.functions ?? [], name) as Operation;
      const sequence = 1 + (index % MAX_SEQUENCE);
      const header = { uid: decodeUid(uid), id: message.id, sequence, responseExpected: true };
      return encodePacket(header, encodePayload(message.request, inputs));
    }),
  );
}

/** Runs `job` beside a simulator process with this many Bricklets. The first is `Hum`. */
async function withStack(size: number, options: string[], job: (port: number) => Promise<unknown>): Promise<void> {
  const devices = Array.from({ length: size }, (_, index) => [
    "--device",
    `${TYPES[index % TYPES.length]}:${encodeUid(FIRST_UID + index)}`,
  ]);
  const { child, port } = await serve(["simulate", ...options, ...devices.flat()]);
  await job(port).finally(() => child.kill());
}

async function withReader<T>(port: number, job: (reader: StackReader) => Promise<T>): Promise<T | undefined> {
  const silent = { write() {} };
  const { signal } = new AbortController();
  const session = {
    host: { env: {}, stdout: silent, stderr: silent, signal, stdin: () => Readable.from([]) },
    settings: { ...DEFAULT_SETTINGS, host: "127.0.0.1", port },
    pool: new ConnectionPool(),
    isLineMode: false,
    disabled: new Set<string>(),
    warn: console.error,
  };
  const plan = { selectors: [EVERYTHING], health: false, timeoutMs: 2500, isLasting: false };
  return withStackReader(session, plan, job).finally(() => session.pool.close());
}

async function timed(job: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now();
  await job();
  return performance.now() - startedAt;
}
