import type { Result } from "./format-value.ts";

/** Where a command's records go: printed, or handed to `--execute`. */
export interface Printer {
  /** May throw, for a record that cannot be handled. */
  record(values: readonly Result[]): void;
  /** Delivers the records so far in one write. */
  flush(): void;
  /** Forgets the records that still wait their turn. */
  dropWaiting?(): void;
  /** Resolves once every record has been dealt with. */
  finish(): Promise<void> | undefined;
}
