import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { readRig } from "../../cli/dmx/rig/read-rig.ts";
import { RIG_FORMAT } from "../../cli/dmx/rig/schema.ts";
import { YamlFile } from "../../cli/files/yaml-file.ts";
import { scratchFolder, start } from "../support/cli.ts";
import { startSimulator } from "../support/simulator.ts";

export const rigFrom = (content) => readRig(new YamlFile("rig.yaml", Buffer.from(content), RIG_FORMAT));

/** A simulated Bricklet and the sample rig. `sent` collects the frames that reach the line. */
export async function theatre({ link } = {}) {
  const daemon = await startSimulator(["dmx-bricklet:Dmx"], { link });
  const device = daemon.device("Dmx");
  const rig = join(scratchFolder(), "rig.yaml");
  const sent = [];
  copyFileSync("test/samples/rig.yaml", rig);
  device.on("output", (frame) => sent.push([...frame]));
  const options = { daemon, env: { TINKERFORGE_RIG: rig } };
  const dmx = (line, more) => start(`dmx --uid Dmx ${line}`, { ...options, ...more });
  const levels = async () => (await dmx("channels").done).stdout.match(/(?<==)\d+/g).map(Number);
  /** Resolves to the first frame from now on that passes the test. */
  const frameWhere = (passes) =>
    new Promise((resolve) => {
      const listener = (frame) => passes(frame) && resolve(device.off("output", listener) && [...frame]);
      device.on("output", listener);
    });
  return { daemon, device, rig, sent, options, dmx, levels, frameWhere };
}
