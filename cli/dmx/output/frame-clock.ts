import type { Typed } from "../../client/methods.ts";
import { findOperation } from "../../protocol/operation.ts";

/** A full frame takes just under this, so it is the shortest period that suits any frame. */
export const PERIOD_MS = 25;

/**
 * Runs `job` at 40 frames a second, with a function that waits for the next frame to start. The duration is restored
 * after.
 */
export async function withFrameClock<T>(
  device: Typed<"dmx-bricklet">,
  job: (nextFrame: () => Promise<void>) => Promise<T>,
): Promise<T> {
  const { connection, table, uid } = device.remote;
  const writeId = findOperation(table.functions, "write-frame")?.message.id as number;
  let hasStarted = false;
  let isSilent = false;
  let wake = (): void => {};
  const { frameDuration } = await device.getFrameDuration();
  const unsubscribe = device.on("frame-started", () => {
    // Only a start after the last chunk's answer shows that the frame was taken over. Another write would cancel it.
    if (connection.isAwaiting(uid, writeId)) return;
    hasStarted = true;
    wake();
  });

  const nextFrame = async (): Promise<void> => {
    if (!hasStarted) {
      // Another client may have switched the callback off; then a timer sets the pace.
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, isSilent ? PERIOD_MS : 3 * PERIOD_MS);
        wake = () => resolve(clearTimeout(timer));
      });
    }
    isSilent = !hasStarted;
    hasStarted = false;
  };
  try {
    await device.setFrameDuration(PERIOD_MS);
    return await job(nextFrame);
  } finally {
    unsubscribe();
    if (!connection.closeReason) await device.setFrameDuration(frameDuration);
  }
}
