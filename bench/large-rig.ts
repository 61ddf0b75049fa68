import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { time } from "./start-up.ts";
import { COMMAND, inTurns, report, simulate } from "./support.ts";

const ROUNDS = 11;
const FIXTURES = 50;
const SCENES = 200;
const CHANNELS = ["dimmer", "red", "green", "blue", "white", "amber", "uv", "pan", "tilt", "zoom"];

type Data = string | number | string[] | { [key: string]: Data };

/** The styles are: a fixture a line as `scene save` writes it, a value a line, and JSON. */
const STYLES = {
  flow: (rig: Data) => toYaml(rig, 3),
  block: (rig: Data) => toYaml(rig, 4),
  JSON: (rig: Data) => JSON.stringify(rig, null, 2),
};

export async function largeRig(): Promise<void> {
  const { daemon, port } = await simulate({ Dmx: "dmx-bricklet" });
  const folder = mkdtempSync(join(tmpdir(), "tinkerforge-bench-"));
  const save = (name: string, text: string): string => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  const tiny = save("tiny", STYLES.flow(rigOf(1, 1)));
  for (const [style, write] of Object.entries(STYLES)) {
    const large = save(style, write(rigOf(FIXTURES, SCENES)));
    for (const words of [["set", "f0", "--color", "orange"], ["blackout"]]) {
      const run = (rig: string) => (): Promise<number> =>
        time([COMMAND, "--port", port, "dmx", "--rig", rig, ...words]);
      const times = await inTurns(ROUNDS, { tiny: run(tiny), large: run(large) });
      report(`dmx ${words[0]}, ordinary ${style} rig against a tiny one`, times.large / times.tiny, "x", { atMost: 3 });
    }
  }
  rmSync(folder, { recursive: true });
  await daemon.close();
}

function rigOf(fixtureCount: number, sceneCount: number): Data {
  const table = (prefix: string, length: number, value: (index: number) => Data): Data =>
    Object.fromEntries(Array.from({ length }, (_, index) => [prefix + index, value(index)]));
  const levels = (seed: number): Data =>
    Object.fromEntries(CHANNELS.map((name, n) => [name, (seed * 7 + n * 31) % 256]));
  return {
    uid: "Dmx",
    profiles: { head: CHANNELS },
    fixtures: table("f", fixtureCount, (index) => ({ profile: "head", address: 1 + index * CHANNELS.length })),
    scenes: table("s", sceneCount, (scene) => table("f", fixtureCount, (index) => levels(scene + index))),
  };
}

function toYaml(data: Data, blockLevels: number, indent = ""): string {
  if (typeof data !== "object") return ` ${data}`;
  if (Array.isArray(data)) return ` [${data.join(", ")}]`;
  const entries = Object.entries(data).map(([key, value]) => `${key}:${toYaml(value, blockLevels - 1, `${indent}  `)}`);
  return blockLevels > 0 ? entries.map((entry) => `\n${indent}${entry}`).join("") : ` { ${entries.join(", ")} }`;
}
