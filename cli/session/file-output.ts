import { write } from "node:fs";
import { systemCodeOf } from "../protocol/errors.ts";
import type { Output } from "./host.ts";

const RETRY_MS = 2;
const AMPLE_BYTES = 2 ** 16;

interface Target {
  readonly fd: number;
  readonly onFailure: (error: unknown) => void;
  hasFailed: boolean;
}

/** What goes out in one write. */
interface Block {
  readonly target: Target;
  chunks: Uint8Array[];
  size: number;
}

/**
 * Writes to file descriptors, in the order given, on a thread of Node's pool. A blocking write on the main thread
 * would keep signals from being handled, and `process.stdout` makes a pipe non-blocking for all who share it.
 */
export class FileWriter {
  private readonly queue: Block[] = [];
  private size = 0;
  private working: Promise<void> | undefined;

  output(fd: number, onFailure: Target["onFailure"], screen: Output["screen"]): Output {
    const target = { fd, onFailure, hasFailed: false };
    return {
      fd,
      screen,
      write: (data) => this.add(target, data),
      drained: () => (this.size > AMPLE_BYTES ? this.working : undefined),
      unreadBytes: () => this.size,
      flushed: () => this.working,
    };
  }

  private add(target: Target, data: string | Uint8Array): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    const last = this.queue.at(-1);
    if (last?.target === target && last.size < AMPLE_BYTES) {
      last.chunks.push(bytes);
      last.size += bytes.length;
    } else {
      // Behind a stalled reader, a buffer for each line would take many times the room of its text.
      if (last) last.chunks = [join(last)];
      this.queue.push({ target, chunks: [bytes], size: bytes.length });
    }
    this.size += bytes.length;
    this.working ??= this.work();
  }

  private async work(): Promise<void> {
    for (let next = this.queue.shift(); next; next = this.queue.shift()) {
      const { target } = next;
      const bytes = join(next);
      await new Promise<void>((done) => writeAll(target, bytes, done));
      this.size -= bytes.length;
    }
    this.working = undefined;
  }
}

function join({ chunks }: Block): Uint8Array {
  return chunks.length > 1 ? Buffer.concat(chunks) : (chunks[0] as Uint8Array);
}

function writeAll(target: Target, bytes: Uint8Array, done: () => void): void {
  if (target.hasFailed) done();
  else {
    write(target.fd, bytes, 0, bytes.length, null, (error, count) => {
      // Another process has made the pipe non-blocking, and it is full.
      if (systemCodeOf(error) === "EAGAIN") return void setTimeout(writeAll, RETRY_MS, target, bytes, done);
      if (!error && count < bytes.length) return writeAll(target, bytes.subarray(count), done);
      target.hasFailed = error !== null;
      if (error) target.onFailure(error);
      done();
    });
  }
}
