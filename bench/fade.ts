import { once } from "node:events";
import { COMMAND, node, report, simulate } from "./support.ts";

/** Short enough that every period has a new level: 200 periods for 255 steps. */
const FADE_MS = 5000;
const PERIOD_MS = 25;

export async function fade(): Promise<void> {
  const { daemon, port } = await simulate({ Dmx: "dmx-bricklet" });
  const frames: Uint8Array[] = [];
  daemon.devices[0]?.on("output", (frame) => frames.push(frame));
  await once(
    node([
      COMMAND,
      "--port",
      port,
      "dmx",
      "--rig",
      "/dev/null",
      "--uid",
      "Dmx",
      "channels",
      "1-512=255",
      "--fade",
      `${FADE_MS}ms`,
    ]),
    "exit",
  );
  await daemon.close();
  const fresh = frames.filter((frame, index) => frame[0] !== (frames[index - 1]?.[0] ?? 0));
  report(
    "Periods of a 512-channel fade at 40 a second with a new frame",
    Math.min(100, (100 * fresh.length * PERIOD_MS) / FADE_MS),
    "%",
    { atLeast: 98 },
  );
  report("Torn frames", frames.filter((frame) => frame.length !== 512 || new Set(frame).size > 1).length, "", {
    atMost: 0,
  });
}
