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

/** Runs the commonest commands, and returns the options that lay the bytecode out in the order of its use. */
export function learnOrder(entry: string, folder: string): string[] {
  const trial = join(folder, "trial");
  compile(entry, process.arch as Arch, trial, []);
  const getter = ["call", "temperature-v2-bricklet", "Tmp", "get-temperature"];
  const lines = [
    getter,
    [...getter, "--execute", "echo {temperature}"],
    ["dmx", "--rig", "docs/demo-rig.yaml", "set", "par", "--color", "red"],
  ];
  const files = lines.map((words, index) => {
    const file = join(folder, `order-${index}`);
    execFileSync(trial, ["simulate", "--", "env", `BUN_BYTECODE_ORDER_OUT=${file}`, trial, ...words], {
      env: { PATH: process.env.PATH },
    });
    return file;
  });
  return [`--bytecode-order=${files}`];
}

export function compile(entry: string, arch: Arch, path: string, order: readonly string[]): void {
  if (process.platform !== "linux" || !(process.arch in TARGETS))
    throw new Error("packaging needs Linux on x64 or arm64");
  // A script's folder may hold files that are meant for other programs.
  const noFiles = ["dotenv", "bunfig", "tsconfig", "package-json"].map((kind) => `--no-compile-autoload-${kind}`);
  const target = [`--target=bun-linux-${arch}`, `--compile-executable-path=${runtimeOf(arch)}`];
  // Most runs end before compiling to machine code could pay off, so that starts later than usual.
  const options = [
    "--compile",
    "--bytecode",
    "--format=esm",
    "--splitting",
    "--minify",
    "--compile-jit-policy=8",
    ...order,
    ...noFiles,
    ...target,
  ];
  execFileSync(runtimeOf(process.arch as Arch), ["build", ...options, `--outfile=${path}`, entry], {
    stdio: ["ignore", "ignore", "inherit"],
  });
}
