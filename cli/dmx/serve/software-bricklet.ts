import { DMX_MODE, UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import { demand, type Hardware, type Model } from "../../simulator/model.ts";
import type { Cancel } from "../../simulator/timers.ts";

const READ_CHUNK_SIZE = 56;
/** DMX512 carries at most 44 full frames a second. */
const SHORTEST_PERIOD_MS = 23;

/**
 * A DMX Bricklet as master, without its firmware's traps: a complete frame goes out and reads back at once, and one
 * whose chunks do not follow each other is refused instead of mixed.
 */
export function softwareBricklet(hardware: Hardware): Model {
  // The outputs keep the look through a reset, so the frame must too.
  const current = (): readonly number[] => (hardware.retained.get("frame") as number[] | undefined) ?? [];
  let incoming: number[] = [];
  let reading = { frame: current(), offset: 0 };
  let frameNumber = 0;
  let cancel: Cancel | undefined;

  const startPeriods = (): void => {
    cancel?.();
    cancel = hardware.timers.every(
      Math.max(SHORTEST_PERIOD_MS, ...hardware.generic<[number]>("get-frame-duration")),
      () => {
        frameNumber = (frameNumber + 1) >>> 0;
        if (hardware.generic<boolean[]>("get-frame-callback-config")[0]) hardware.emit("frame-started");
      },
    );
  };
  startPeriods();
  return {
    isLenient: true,
    handlers: {
      "set-dmx-mode": (mode: number) => demand(mode === DMX_MODE.master),
      "get-dmx-mode": () => [DMX_MODE.master],
      "get-frame-error-count": () => [0, 0],
      "write-frame-low-level": (length: number, offset: number, chunk: number[]) => {
        demand(length <= UNIVERSE_SIZE && (offset === 0 || offset === incoming.length));
        incoming = offset === 0 ? chunk : [...incoming, ...chunk];
        if (incoming.length < length) return;
        hardware.retained.set("frame", incoming.slice(0, length));
        incoming = [];
        hardware.output(Uint8Array.from(current()));
      },
      "read-frame-low-level": () => {
        const { frame, offset } = reading.offset === 0 ? { frame: current(), offset: 0 } : reading;
        reading = { frame, offset: offset + READ_CHUNK_SIZE < frame.length ? offset + READ_CHUNK_SIZE : 0 };
        return [frame.length, offset, frame.slice(offset, offset + READ_CHUNK_SIZE), frameNumber];
      },
    },
    afterSetting: { "set-frame-duration": startPeriods },
  };
}
