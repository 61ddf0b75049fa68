// The build: specs -> tables -> bundle and manual pages. Runs from the project's root.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

/** A global install links only the pages that package.json names one by one. */
function listManuals(paths: readonly string[]): void {
  const stated = JSON.parse(readFileSync("package.json", "utf8"));
  if (String(stated.man) !== String(paths)) {
    writeFileSync("package.json", `${JSON.stringify({ ...stated, man: paths }, null, 2)}\n`);
  }
}

try {
  const devices = loadSpecs("device-specs");
  writeFiles("cli/generated", emitTables(devices, manifest.version));
  // Types and pages describe the commands, whose code needs the tables that were just written.
  const [{ emitTypes }, { emitManuals }] = [await import("./emit-types.ts"), await import("./man/manuals.ts")];
  writeFileSync("cli/generated/types.d.ts", emitTypes(devices));
  await bundle("dist");
  const sections = [...emitManuals(devices, manifest.version)].map(
    ([section, pages]) => [`man/man${section}`, pages] as const,
  );
  for (const [folder, pages] of sections) writeFiles(folder, pages);
  listManuals(sections.flatMap(([folder, pages]) => [...pages.keys()].map((name) => `${folder}/${name}`)));
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
