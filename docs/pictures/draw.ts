// `npm run pictures` runs the live views against the simulator, and saves what each shows last for the README.
import { writeFileSync } from "node:fs";
import { PassThrough } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { run } from "../../cli/commands/run.ts";
import type { Output } from "../../cli/session/host.ts";
import { simulate } from "../../cli/simulator/index.ts";
import { screenToSvg } from "./screen-to-svg.ts";

const FOLDER = "docs/pictures";
const COLUMNS = 88;
const MAX_SET_MS = 10_000;
/** A live view starts each frame by moving the cursor home. */
const HOME = "\x1b[H";

const simulator = await simulate({ scenario: `${FOLDER}/stack.yaml` });
const env = {
  TINKERFORGE_HOST: simulator.host,
  TINKERFORGE_PORT: String(simulator.port),
  TINKERFORGE_RIG: "docs/demo-rig.yaml",
  COLORTERM: "truecolor",
};

/** Runs a command on a terminal of its own until it ends or the time is up, and resolves to its last frame. */
async function watch(line: string, durationMs: number, rows = 24): Promise<string> {
  let text = "";
  const screen = (): { columns: number; rows: number } => ({ columns: COLUMNS, rows });
  const stdout: Output = {
    screen,
    write(data) {
      text += data;
    },
  };
  const stderr: Output = { write: (data) => void process.stderr.write(data) };
  const stop = new AbortController();
  const running = run(line.split(" "), { env, stdout, stderr, signal: stop.signal, stdin: () => new PassThrough() });
  await Promise.race([running, sleep(durationMs, undefined, { ref: false })]);
  const frame = text.split(HOME).at(-1) ?? "";
  stop.abort();
  if ((await running) > 1) throw new Error(`tinkerforge ${line} failed`);
  return frame;
}

async function save(name: string, line: string, durationMs: number, rows?: number): Promise<void> {
  const frame = await watch(line, durationMs, rows);
  writeFileSync(`${FOLDER}/${name}.svg`, screenToSvg(`$ tinkerforge ${line}\n${frame}`, COLUMNS));
}

await save("read", "read --every 500ms", 9000);
await watch("dmx set flood --color orange --dimmer 80%", MAX_SET_MS);
await watch("dmx set par --color 40,80,255 --dimmer 60%", MAX_SET_MS);
await save("monitor", "dmx monitor", 1500);
await save("thermal", "thermal @", 3000);
await simulator.close();
