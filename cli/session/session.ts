import type { ConnectionPool } from "../connection/pool.ts";
import type { Receipts } from "../connection/receipts.ts";
import { printable } from "../protocol/errors.ts";
import type { Host } from "./host.ts";
import type { Settings } from "./settings.ts";

/** Everything one command runs with. */
export interface Session {
  readonly host: Host;
  readonly settings: Settings;
  readonly pool: ConnectionPool;
  /** Present where one process sends many setters. */
  readonly receipts?: Receipts;
  /** `listen` and `batch` answer in single lines. */
  readonly isLineMode: boolean;
  /** Options that this caller may not use. */
  readonly disabled: ReadonlySet<string>;
  /** Tells the user, outside the results. */
  warn(message: string): void;
}

export function isDryRun({ host }: Session): boolean {
  return host.env.TINKERFORGE_SHELL_BINDINGS_DRY_RUN !== undefined;
}

/** A message as a line of standard error. */
export function noteLine(message: string): string {
  return `tinkerforge: ${printable(message)}\n`;
}
