import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { encodePacket } from "../cli/protocol/packet.ts";
import { PacketReader } from "../cli/protocol/packet-reader.ts";
import { decodeUid } from "../cli/protocol/uid.ts";
import { COMMAND, node, report, serve, simulate } from "./support.ts";

/** Short enough that every period has a new level: 160 periods for 255 steps. */
const FADE_MS = 4000;
const PERIOD_MS = 25;
const WRITE_FRAME = 3;
const SET_DURATION = 5;
const FRAME_STARTED = 14;
const ARTNET_HEADER_SIZE = 18;
const CHUNKS = 9;
const CHUNK_SIZE = 60;

export async function fade(): Promise<void> {
  const direct = await watchLine(0, ourFade);
  report(
    "Periods of a 512-channel fade with a new frame",
    Math.min(100, (100 * direct.steps * PERIOD_MS) / FADE_MS),
    "%",
    { atLeast: 98 },
  );
  let { torn } = direct;
  for (const roundTripMs of [3, 10, 30]) {
    const bare = await watchLine(roundTripMs, bareFade);
    const ours = await watchLine(roundTripMs, ourFade);
    report(
      `Steps at a ${roundTripMs} ms round trip, against a bare client's ${bare.steps}`,
      (100 * ours.steps) / bare.steps,
      "%",
      { atLeast: 95 },
    );
    report("  From its first step to its last, against the time asked for", ours.spanMs / FADE_MS, "x", {
      atMost: 1.02,
    });
    torn += ours.torn;
  }
  report("Frames a second of that fade through dmx serve and Art-Net", (1000 * (await throughArtNet())) / FADE_MS, "", {
    atLeast: 39,
  });
  report("Torn frames", torn, "", { atMost: 0 });
}

async function watchLine(
  roundTripMs: number,
  run: (port: number) => Promise<unknown>,
): Promise<{ steps: number; torn: number; spanMs: number }> {
  const { daemon, port } = await simulate({ Dmx: "dmx-bricklet" }, roundTripMs);
  const stepTimes: number[] = [];
  let level = 0;
  let torn = 0;
  daemon.devices[0]?.on("output", (frame) => {
    if (frame.length !== 512 || new Set(frame).size > 1) torn++;
    if (frame[0] !== level) stepTimes.push(performance.now());
    level = frame[0] ?? 0;
  });
  await run(port);
  await sleep(4 * PERIOD_MS);
  await daemon.close();
  return { steps: stepTimes.length, torn, spanMs: (stepTimes.at(-1) ?? 0) - (stepTimes[0] ?? 0) };
}

/** The number of whole frames that differ from the one before. */
async function throughArtNet(): Promise<number> {
  const receiver = createSocket("udp4");
  await once(receiver.bind(0, "127.0.0.1"), "listening");
  const levels = new Set<number | undefined>();
  receiver.on(
    "message",
    (packet) => new Set(packet.subarray(ARTNET_HEADER_SIZE)).size === 1 && levels.add(packet.at(-1)),
  );
  const { child, port } = await serve([
    "dmx",
    "--rig",
    "/dev/null",
    "serve",
    "--output",
    `artnet://127.0.0.1:${receiver.address().port}/0`,
  ]);
  await ourFade(port);
  child.kill();
  await once(child, "exit");
  receiver.close();
  return levels.size;
}

function ourFade(port: number): Promise<unknown> {
  return once(
    node([
      COMMAND,
      "--port",
      port,
      ...`dmx --rig /dev/null --uid Dmx channels 1-512=255 --fade ${FADE_MS}ms`.split(" "),
    ]),
    "exit",
  );
}

/** Writes all chunks at frame-started, unless its last write is unanswered. */
async function bareFade(port: number): Promise<void> {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  const uid = decodeUid("Dmx");
  const reader = new PacketReader();
  const startedAt = performance.now();
  let unanswered = 0;
  const writeFrame = (): void => {
    const level = Math.round((255 * (performance.now() - startedAt)) / FADE_MS);
    for (unanswered = 0; unanswered < CHUNKS; unanswered++) {
      const payload = Buffer.alloc(4 + CHUNK_SIZE, Math.min(255, level));
      payload.writeUInt16LE(512);
      payload.writeUInt16LE(unanswered * CHUNK_SIZE, 2);
      socket.write(encodePacket({ uid, id: WRITE_FRAME, sequence: unanswered + 1, responseExpected: true }, payload));
    }
  };
  socket.write(encodePacket({ uid, id: SET_DURATION, sequence: 1 }, Buffer.of(PERIOD_MS, 0)));
  socket.on("data", (chunk) =>
    reader.push(chunk, ({ id }) => {
      if (id === WRITE_FRAME) unanswered--;
      else if (id === FRAME_STARTED && unanswered === 0) writeFrame();
    }),
  );
  await sleep(FADE_MS);
  socket.destroy();
}
