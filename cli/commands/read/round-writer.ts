import type { Round } from "../../readings/round.ts";

/** Where the rounds of `read` go. */
export interface RoundWriter {
  /** What it throws ends the command. */
  write(round: Round): void;
  /** Takes the place of standard error, while that would draw over a live view. */
  warn?(message: string): void;
  finish?(): Promise<void> | void;
}
