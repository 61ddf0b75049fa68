import { execFileSync } from "node:child_process";
import { join, resolve } from "node:path";
import { build } from "rolldown";
import { COMMON } from "../generator/bundle.ts";

/** By Node's name for the processor: the npm package with its runtime, and Debian's name for it. */
export const TARGETS = {
  x64: { runtime: "@oven/bun-linux-x64", debian: "amd64" },
  arm64: { runtime: "@oven/bun-linux-aarch64", debian: "arm64" },
} as const;

export type Arch = keyof typeof TARGETS;

const runtimeOf = (arch: Arch): string => resolve("packaging/node_modules", TARGETS[arch].runtime, "bin/bun");

/** Bundles the command as the npm package is bundled, but as ES modules. Resolves to the entry's path. */
export async function bundleForBun(folder: string): Promise<string> {
  await build({
    ...COMMON,
    input: { tinkerforge: "cli/main.ts" },
    output: { dir: folder, format: "esm", comments: false },
  });
  return join(folder, "tinkerforge.js");
}

export function compile(entry: string, arch: Arch, path: string): void {
  if (process.platform !== "linux" || !(process.arch in TARGETS))
    throw new Error("packaging needs Linux on x64 or arm64");
  // A script's folder may hold files that are meant for other programs.
  const noFiles = ["dotenv", "bunfig", "tsconfig", "package-json"].map((kind) => `--no-compile-autoload-${kind}`);
  const target = [`--target=bun-linux-${arch}`, `--compile-executable-path=${runtimeOf(arch)}`];
  const options = ["--compile", "--bytecode", "--format=esm", "--splitting", "--minify", ...noFiles, ...target];
  execFileSync(runtimeOf(process.arch as Arch), ["build", ...options, `--outfile=${path}`, entry], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}
