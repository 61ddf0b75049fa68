import type { Socket } from "node:net";
import type { Output } from "../../session/host.ts";

export const MAX_QUEUED_OUTPUT_BYTES = 8 * 2 ** 20;

/** A client's socket as a command's output. Callbacks cannot wait for a slow reader, so past a limit it overflows. */
export function socketOutput(socket: Socket, onOverflow: () => void): Output {
  let draining: Promise<void> | undefined;
  const untilDrained = (): Promise<void> =>
    new Promise((resolve) => {
      const done = (): void => {
        socket.off("drain", done).off("close", done);
        draining = undefined;
        resolve();
      };
      socket.on("drain", done).on("close", done);
    });
  return {
    write(data) {
      if (!socket.writable) return;
      if (socket.writableLength > MAX_QUEUED_OUTPUT_BYTES) onOverflow();
      else socket.write(data);
    },
    drained() {
      if (socket.writableNeedDrain && !socket.destroyed) draining ??= untilDrained();
      return draining;
    },
  };
}
