// `npm run bench [name...]` runs all benchmarks, or the named ones. The method is in docs/benchmarks.md.
import { availableParallelism, cpus } from "node:os";
import { fade } from "./fade.ts";
import { callbacks } from "./flood.ts";
import { largeRig } from "./large-rig.ts";
import { library } from "./library.ts";
import { lines } from "./lines.ts";
import { mqtt } from "./mqtt/group.ts";
import { startUp } from "./start-up.ts";

const BENCHMARKS: Readonly<Record<string, () => Promise<void>>> = {
  "start-up": startUp,
  callbacks,
  lines,
  library,
  mqtt,
  fade,
  "large-rig": largeRig,
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
console.log(`Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`);
for (const name of names) {
  const benchmark = BENCHMARKS[name];
  if (!benchmark) throw new Error(`there is no benchmark ${name}; choose from ${Object.keys(BENCHMARKS).join(", ")}`);
  console.log(`\n${name}`);
  await benchmark();
}
