import { setImmediate } from "node:timers/promises";
import { MIN_FRAME_LENGTH } from "../../devices/dmx-line.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Bricklet } from "./bricklet.ts";
import { FRESH_MS, type Lock } from "./lock.ts";

export function stoppedByBlackout(): TinkerforgeError {
  return new TinkerforgeError("interrupted", "stopped by a blackout");
}

/** One spell of holding the lock. All writes go through it, so that none can undo a blackout. */
export class Turn {
  private hasWritten = false;

  constructor(
    private readonly bricklet: Bricklet,
    /** Undefined for a blackout that could not get it. */
    readonly lock: Lock | undefined,
    /** As it was found, and then as last sent. */
    public frame: Uint8Array,
  ) {}

  /** A live frame never gets shorter, since the channels cut off would lose their signal. */
  frameOf(levels: Uint8Array, length: number): Uint8Array {
    return levels.slice(0, Math.max(MIN_FRAME_LENGTH, this.frame.length, length));
  }

  async send(levels: Uint8Array, length: number): Promise<void> {
    [this.frame, this.hasWritten] = [this.frameOf(levels, length), true];
    await this.write();
  }

  /** Returns once what was sent reads back, so that the next command builds on it. */
  async settle(): Promise<void> {
    if (this.hasWritten) await this.bricklet.settle(this.frame, () => this.write());
  }

  private async write(): Promise<void> {
    const { lock, bricklet } = this;
    if (await lock?.overruledBy()) throw stoppedByBlackout();
    const startedAt = performance.now();
    const [, leftAt] = await Promise.all([bricklet.write(this.frame), setImmediate().then(() => performance.now())]);
    // Suspended between the look and the last chunk, this process may have written over a blackout.
    const dark = leftAt - startedAt > FRESH_MS && (await lock?.overruledBy());
    if (!dark) return;
    await bricklet.write(dark);
    throw stoppedByBlackout();
  }
}
