import { once } from "node:events";
import { connect, type Socket } from "node:net";
import type { Readable, Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { encodePacket } from "../cli/protocol/packet.ts";
import { decodeUid } from "../cli/protocol/uid.ts";
import { COMMAND, inTurns, node, report, serve } from "./support.ts";

const ROUNDS = 21;
const TRIPS = 2000;
const CLIENTS = 200;
const CALLS_PER_CLIENT = 50;
const GETTER = "call temperature-v2-bricklet Tmp get-temperature\n";
const GET_TEMPERATURE = 1;

export async function lines(): Promise<void> {
  const daemon = await serve([
    "simulate",
    "--device",
    "temperature-v2-bricklet:Tmp",
    "--device",
    "led-strip-v2-bricklet:Led",
  ]);
  const listener = await serve(["--port", daemon.port, "listen"]);
  const batch = node([COMMAND, "--port", daemon.port, "batch"]);
  const direct = await open(daemon.port);
  const proxied = await open(listener.port);
  const request = encodePacket({ uid: decodeUid("Tmp"), id: GET_TEMPERATURE, sequence: 1, responseExpected: true });
  const times = await inTurns(ROUNDS, {
    direct: () => pingPong(direct, direct, request),
    listen: () => pingPong(proxied, proxied, GETTER),
    batch: () => pingPong(batch.stdin, batch.stdout, GETTER),
  });
  report("Direct round trip to the daemon", (1000 * times.direct) / TRIPS, " µs");
  report("A getter through listen, against that", times.listen / times.direct, "x", { atMost: 3 });
  report("A getter through batch, against that", times.batch / times.direct, "x", { atMost: 3 });

  const wrong = await Promise.all(Array.from({ length: CLIENTS }, (_, client) => converse(listener.port, client)));
  report(
    `Wrong or lost answers of ${CLIENTS} clients at once`,
    wrong.reduce((sum, count) => sum + count),
    "",
    { atMost: 0 },
  );
  for (const socket of [direct, proxied]) socket.destroy();
  for (const child of [batch, listener.child, daemon.child]) child.kill();
}

async function open(port: number): Promise<Socket> {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  await once(socket, "connect");
  return socket;
}

/** Sends each request when the answer to the last has come. */
function pingPong(to: Writable, from: Readable, request: string | Buffer): Promise<number> {
  const startedAt = performance.now();
  let left = TRIPS;
  return new Promise((resolve) => {
    const onAnswer = (): void => {
      if (--left > 0) return void to.write(request);
      from.off("data", onAnswer);
      resolve(performance.now() - startedAt);
    };
    from.on("data", onAnswer);
    to.write(request);
  });
}

/**
 * Each client writes and reads a stream of two chunks that only it has, between plain getters. Returns its wrong
 * answers.
 */
async function converse(port: number, client: number): Promise<number> {
  const exchanges = Array.from({ length: CALLS_PER_CLIENT }, (_, count) => {
    const values = Array(35).fill(`${client},${count}`).join();
    const strip = (call: string): string => `call led-strip-v2-bricklet Led ${call}\n`;
    return {
      send: `${strip(`set-led-values ${client} ${values}`)}${GETTER}${strip(`get-led-values ${client} 70`)}`,
      expected: ["", "temperature=2300", `value=${values}`],
    };
  });
  const socket = await open(port);
  const answers = (await text(socket.end(exchanges.map(({ send }) => send).join("")))).split("\n");
  return exchanges.flatMap(({ expected }) => expected).filter((line, index) => answers[index] !== line).length;
}
