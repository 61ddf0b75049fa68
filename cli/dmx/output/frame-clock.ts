import type { RemoteDevice } from "../../connection/remote-device.ts";
import { findOperation } from "../../protocol/operation.ts";

/** A full frame takes just under this, so it is the shortest period that suits any frame. */
const PERIOD_MS = 25;

/**
 * Runs `job` at 40 frames a second, with a function that waits for the next frame to start. The duration is restored
 * after.
 */
export async function withFrameClock<T>(
  device: RemoteDevice,
  job: (nextFrame: () => Promise<void>) => Promise<T>,
): Promise<T> {
  const id = findOperation(device.table.callbacks, "frame-started")?.message.id;
  const writeId = findOperation(device.table.functions, "write-frame")?.message.id as number;
  let hasStarted = false;
  let isSilent = false;
  let wake = (): void => {};
  const [durationMs] = await device.call<[number]>("get-frame-duration");
  const unsubscribe = device.connection.subscribe({
    onCallback(packet) {
      if (packet.uid !== device.uid || packet.id !== id) return;
      // Only a start after the last chunk's answer shows that the frame was taken over. Another write would cancel it.
      if (device.connection.isAwaiting(device.uid, writeId)) return;
      hasStarted = true;
      wake();
    },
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
    await device.call("set-frame-duration", PERIOD_MS);
    return await job(nextFrame);
  } finally {
    unsubscribe();
    if (!device.connection.closeReason) await device.call("set-frame-duration", durationMs);
  }
}
