// `npm run package [x64|arm64]...`: the standalone executables and their Debian packages, in release/.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buildDebian, joinFiles, LICENCES } from "./debian.ts";
import { type Arch, bundleForBun, compile, learnOrder, TARGETS } from "./executable.ts";

const arches = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS);
const stranger = arches.find((arch) => !Object.hasOwn(TARGETS, arch));
if (stranger) throw new Error(`there is no target ${stranger}; choose from ${Object.keys(TARGETS).join(", ")}`);
const scratch = mkdtempSync(join(tmpdir(), "tinkerforge-package-"));
try {
  mkdirSync("release", { recursive: true });
  writeFileSync("release/LICENSES", joinFiles([...LICENCES.own, LICENCES.libraries]));
  const entry = await bundleForBun(join(scratch, "bundle"));
  const order = learnOrder(entry, scratch);
  for (const arch of arches as Arch[]) {
    const executable = `release/tinkerforge-linux-${arch}`;
    compile(entry, arch, executable, order);
    console.log(`${executable}\n${buildDebian(executable, TARGETS[arch].debian, join(scratch, arch))}`);
  }
} finally {
  rmSync(scratch, { recursive: true });
}
