// The build: specs -> tables -> bundle and manual pages. Runs from the project's root.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { messageOf } from "../cli/protocol/errors.ts";
import manifest from "../package.json" with { type: "json" };
import { bundle } from "./bundle.ts";
import { emitTables } from "./emit-tables.ts";
import { loadSpecs } from "./load-specs.ts";

function writeFiles(folder: string, files: ReadonlyMap<string, string>): void {
  rmSync(folder, { recursive: true, force: true });
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
}

try {
  const devices = loadSpecs("device-specs");
  writeFiles("cli/generated", emitTables(devices, manifest.version));
  // Types and pages describe the commands, whose code needs the tables that were just written.
  const { emitTypes } = await import("./emit-types.ts");
  const { emitManuals } = await import("./man/manuals.ts");
  writeFileSync("cli/generated/types.d.ts", emitTypes(devices));
  await bundle("dist");
  for (const [section, pages] of emitManuals(devices, manifest.version)) writeFiles(`man/man${section}`, pages);
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
