import { chmodSync, cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type BuildOptions, build, type OutputChunk } from "rolldown";

const EXECUTABLE = "tinkerforge.cjs";

export const COMMON: BuildOptions = {
  platform: "node",
  resolve: { alias: { "string-width": resolve("cli/grammar/help/text-width.ts") } },
  // yargs uses import.meta only for configuration files, which this command has none of.
  checks: { emptyImportMeta: false },
  transform: { target: "node20.19" },
};

/**
 * Bundles cli/ and its libraries into `folder`. Every `import()` becomes a file that loads on demand. The files are
 * CommonJS because starting Node's ES module loader would cost more than the rest of a `call`.
 */
export async function bundle(folder: string): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  const { output } = await build({
    ...COMMON,
    input: { "lib/main": "cli/main.ts" },
    output: {
      dir: folder,
      format: "cjs",
      dynamicImportInCjs: false,
      comments: false,
      minify: true,
      entryFileNames: "[name].cjs",
      chunkFileNames: "lib/[name].cjs",
    },
  });
  await bundleLibrary(join(folder, "library"));
  const chunks = output.filter((file) => file.type === "chunk");
  cpSync("cli/launcher.cjs", join(folder, EXECUTABLE));
  chmodSync(join(folder, EXECUTABLE), 0o755);
  writeFileSync(join(folder, "THIRD-PARTY-LICENSES"), licences(chunks));
}

/** The package's exports, as readable ES modules beside their declarations. */
async function bundleLibrary(folder: string): Promise<void> {
  await build({
    ...COMMON,
    checks: { ineffectiveDynamicImport: false },
    input: { "client/api": "cli/client/index.ts", "simulator/api": "cli/simulator/index.ts" },
    output: { dir: folder, format: "esm", comments: false, chunkFileNames: "parts/[name].js" },
  });
  for (const file of ["client/api.d.ts", "simulator/api.d.ts", "generated/types.d.ts"])
    cpSync(join("cli", file), join(folder, file));
}

/** The licence texts of the packages whose code is in the bundle. */
function licences(chunks: readonly OutputChunk[]): string {
  const modules = chunks.flatMap((chunk) => chunk.moduleIds);
  const packages = new Set(modules.flatMap((id) => /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(id) ?? []));
  const notices = [...packages].sort().map((root) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const file = readdirSync(root).find((each) => /^licen[cs]e/i.test(each));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, file), "utf8").trim() : ""}\n`;
  });
  return notices.join(`\n${"-".repeat(80)}\n\n`);
}
