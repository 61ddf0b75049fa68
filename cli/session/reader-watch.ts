import { spawn } from "node:child_process";
import { fstatSync } from "node:fs";
import type { Output } from "./host.ts";

const CHECK_INTERVAL_MS = 500;

/** Notices that the reader of `output` has gone while there is nothing to write, as in `dispatch ... | head -1`. */
export function watchReader(output: Output, onGone: () => void): void {
  const fd = output.fd as number;
  const stats = fstatSync(fd);
  // On a socket even an empty write fails, and the output reports that by itself.
  if (stats.isSocket()) setInterval(() => output.write(""), CHECK_INTERVAL_MS).unref();
  if (!stats.isFIFO()) return;
  // A pipe tells only through poll(2), which Node does not offer. GNU tail polls its output and dies of SIGPIPE.
  // Any other tail refuses these options, and then the next write finds out.
  const options = [`--pid=${process.pid}`, `--sleep-interval=${CHECK_INTERVAL_MS / 1000}`, "--follow", "/dev/null"];
  const helper = spawn("tail", options, { stdio: ["ignore", fd, "ignore"] });
  helper.on("error", () => {});
  helper.on("exit", (_code, signal) => signal === "SIGPIPE" && onGone());
  helper.unref();
  process.on("exit", () => helper.kill());
}
