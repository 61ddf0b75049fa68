import { fstatSync } from "node:fs";
import { exitCodeFor, locate, systemCodeOf } from "./protocol/errors.ts";
import { reportError, run } from "./run.ts";
import { fileOutput } from "./shell/file-output.ts";
import type { Host, Output } from "./shell/host.ts";

const WATCH_READER_AFTER_MS = 500;
const MAX_UNREAD_LOG_BYTES = 2 ** 20;

const stop = new AbortController();
/** Set when standard output has ended the run; `failure` is absent if its reader merely left. */
let outputEnd: { failure?: Error } | undefined;
let isWatchingReader = false;

function endOutput(failure?: Error): void {
  if (!stop.signal.aborted) outputEnd = { failure };
  stop.abort();
}

function onWriteFailure(error: unknown): void {
  const hasReaderLeft = systemCodeOf(error) === "EPIPE" || systemCodeOf(error) === "ECONNRESET";
  endOutput(hasReaderLeft ? undefined : locate("cannot write the output", error));
}

function screenOf(fd: number, name: "stdout" | "stderr"): Output["screen"] {
  return () => {
    if (!fstatSync(fd).isCharacterDevice() || !process[name].isTTY) return undefined;
    return { columns: process[name].columns || 80, rows: process[name].rows || 24 };
  };
}

function offerToStderr(text: string): void {
  if (process.stderr.listenerCount("error") === 0) process.stderr.on("error", () => {});
  if (process.stderr.writableLength < MAX_UNREAD_LOG_BYTES) process.stderr.write(text);
}

const host: Host = {
  env: process.env,
  signal: stop.signal,
  stdout: fileOutput(1, onWriteFailure, screenOf(1, "stdout")),
  stderr: { ...fileOutput(2, () => {}, screenOf(2, "stderr")), offer: offerToStderr },
  stdin: () => process.stdin,
  watchReader() {
    const start = async (): Promise<void> =>
      (await import("./shell/reader-watch.ts")).watchReader(host.stdout, endOutput);
    if (!isWatchingReader) setTimeout(start, WATCH_READER_AFTER_MS).unref();
    isWatchingReader = true;
  },
};

async function fail(error: unknown): Promise<never> {
  await reportError(error, host);
  process.exit(exitCodeFor(error));
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => stop.abort());
process.on("uncaughtException", fail);

void run(process.argv.slice(2), host).then((status) => {
  if (outputEnd?.failure) return fail(outputEnd.failure);
  return process.exit(outputEnd ? 0 : status);
});
