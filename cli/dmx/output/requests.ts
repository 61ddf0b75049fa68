// What a command asks of the writer, as one line of JSON. The answer is the frame, in hex.
import { TinkerforgeError } from "../../protocol/errors.ts";

/** New levels by index, and the length that the frame needs for them. */
export interface Patch {
  readonly levels: readonly (readonly [index: number, level: number])[];
  readonly length: number;
}

export type Request =
  | { readonly ask: "read" }
  /** Answered when no other command is planning a change. The lock lasts until the caller's next write. */
  | { readonly ask: "lock"; readonly dropsOthers: boolean }
  /**
   * A step is answered as its frame goes out, in time for the next step; any other write when the Bricklet has it.
   * One that yields leaves out the channels that another author has set since.
   */
  | (Patch & { readonly ask: "write"; readonly author: string; readonly isStep?: boolean; readonly yields?: boolean })
  /** A blackout has given up waiting, and writes this frame itself. Without one, this only proves the writer awake. */
  | { readonly ask: "overrule"; readonly frame?: readonly number[] };

/** The name goes along, since two names can share an address. */
export function encodeRequest(name: string, request: Request): string {
  return `${name} ${JSON.stringify(request)}`;
}

export function decodeRequest(name: string, message: string): Request | undefined {
  try {
    return message.startsWith(`${name} `) ? JSON.parse(message.slice(name.length)) : undefined;
  } catch {
    return undefined;
  }
}

export function stoppedByBlackout(): TinkerforgeError {
  return new TinkerforgeError("interrupted", "stopped by a blackout");
}
