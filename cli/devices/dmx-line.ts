// Facts of the DMX512 line as the DMX Bricklet drives it.

export const UNIVERSE_SIZE = 512;
/** Shorter frames follow each other faster than DMX512 allows. */
export const MIN_FRAME_LENGTH = 24;
export const DMX_MODE = { master: 0, slave: 1 } as const;

const SLOT_MS = 0.048;
const BREAK_MS = 0.1;

/** How long the line is busy with a frame. */
export function transmissionMs(channelCount: number): number {
  return channelCount === 0 ? 0 : (channelCount + 2) * SLOT_MS + BREAK_MS;
}
