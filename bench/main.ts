// `npm run bench [name...]` runs all benchmarks, or the named ones. The method is in docs/benchmarks.md.
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { fade } from "./fade.ts";
import { callbacks } from "./flood.ts";
import { largeRig } from "./large-rig.ts";
import { library } from "./library.ts";
import { lines } from "./lines.ts";
import { discovery } from "./mqtt/discovery.ts";
import { mqtt, withMosquitto } from "./mqtt/group.ts";
import { readings } from "./readings.ts";
import { sideBySide } from "./side-by-side.ts";
import { startUp } from "./start-up.ts";
import { subject } from "./support.ts";

const STANDALONE = `release/tinkerforge-linux-${process.arch}`;
const ON_BOTH = ["start-up", "callbacks", "lines"];
const BENCHMARKS: Readonly<Record<string, () => Promise<void>>> = {
  "start-up": startUp,
  callbacks,
  lines,
  library,
  readings,
  mqtt,
  discovery: () => withMosquitto(discovery),
  fade,
  "side-by-side": sideBySide,
  "large-rig": largeRig,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of names) {
  const benchmark = BENCHMARKS[name];
  if (!benchmark) throw new Error(`there is no benchmark ${name}; choose from ${Object.keys(BENCHMARKS).join(", ")}`);
  for (const standalone of ON_BOTH.includes(name) && existsSync(STANDALONE) ? [undefined, STANDALONE] : [undefined]) {
    subject.standalone = standalone;
    console.log(`\n${name}, ${standalone ? "standalone" : "on Node"}`);
    await benchmark();
  }
}
