import type { Readable } from "node:stream";

export type Environment = Readonly<Record<string, string | undefined>>;

export interface Output {
  /** Never throws: an output that has failed aborts the host's signal. */
  write(data: string | Uint8Array): void;
  /** For a server's log: never waits, and drops the text if the reader is far behind. */
  offer?(text: string): void;
  /** For an output that queues: resolves when the reader has caught up. */
  drained?(): Promise<void> | undefined;
  /** The size of the terminal, if it is one. */
  screen?(): { columns: number; rows: number } | undefined;
  /** Present where child processes can write to the output themselves. */
  readonly fd?: number;
}

/** What a command may use of the world around it: a process, a client of `listen`, or a test. */
export interface Host {
  readonly env: Environment;
  readonly stdout: Output;
  readonly stderr: Output;
  readonly signal: AbortSignal;
  stdin(): Readable;
  /** Says that the command will run for a while, so a reader that leaves should be noticed even between writes. */
  watchReader?(): void;
}
