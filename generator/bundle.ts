import { createHash } from "node:crypto";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { build, type OutputChunk, type Plugin } from "rolldown";

const EXECUTABLE = "tinkerforge.cjs";

/**
 * The index finds a table by its file name: an import for each device would double the bytecode that every `call`
 * loads.
 */
const TABLES_BY_NAME: Plugin = {
  name: "tables-by-name",
  transform: (code, id) =>
    id.endsWith("generated/index.ts") ? code.replace("./devices/${name}.ts", "../devices/${name}.cjs") : undefined,
};

/**
 * Bundles cli/ and its libraries into `folder`. Every `import()` becomes a file that loads on demand. The files are
 * CommonJS because starting Node's ES module loader would cost more than the rest of a `call`.
 */
export async function bundle(folder: string, deviceNames: readonly string[]): Promise<void> {
  rmSync(folder, { recursive: true, force: true });
  const tables = deviceNames.map((name) => [`devices/${name}`, `cli/generated/devices/${name}.ts`]);
  const { output } = await build({
    input: { launcher: "cli/launcher.ts", "lib/main": "cli/main.ts", ...Object.fromEntries(tables) },
    plugins: [TABLES_BY_NAME],
    platform: "node",
    resolve: { alias: { "string-width": resolve("cli/shell/help/text-width.ts") } },
    // yargs uses import.meta only for configuration files, which this command has none of.
    checks: { emptyImportMeta: false },
    transform: { target: "node20.19" },
    output: {
      dir: folder,
      format: "cjs",
      dynamicImportInCjs: false,
      comments: false,
      minify: true,
      entryFileNames: ({ name }) => (name === "launcher" ? EXECUTABLE : "[name].cjs"),
      chunkFileNames: "lib/[name].cjs",
    },
  });
  const chunks = output.filter((file) => file.type === "chunk");
  const hash = chunks
    .reduce((sum, chunk) => sum.update(chunk.code), createHash("sha256"))
    .digest("hex")
    .slice(0, 12);
  const executable = join(folder, EXECUTABLE);
  writeFileSync(executable, readFileSync(executable, "utf8").replace("BUILD_HASH", hash));
  chmodSync(executable, 0o755);
  writeFileSync(join(folder, "THIRD-PARTY-LICENSES"), licences(chunks));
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
