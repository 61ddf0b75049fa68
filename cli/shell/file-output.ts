import { writeSync } from "node:fs";
import { systemCodeOf } from "../protocol/errors.ts";
import type { Output } from "./host.ts";

const RETRY_MS = 2;

/**
 * Writes straight to a file descriptor and returns when all is written, so a slow reader holds the command back.
 * `process.stdout` takes longer to set up, queues without limit and makes a shared pipe non-blocking.
 */
export function fileOutput(fd: number, onFailure: (error: unknown) => void, screen: Output["screen"]): Output {
  let hasFailed = false;
  const write = (data: string | Uint8Array): void => {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    let offset = 0;
    do {
      try {
        if (!hasFailed) offset += writeSync(fd, bytes, offset);
      } catch (error) {
        // Another process has made the pipe non-blocking, and it is full.
        hasFailed = systemCodeOf(error) !== "EAGAIN";
        if (hasFailed) onFailure(error);
        else Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RETRY_MS);
      }
    } while (offset < bytes.length && !hasFailed);
  };
  return { fd, write, screen };
}
