import { DMX_MODE, UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import { counterInput, demand, type Hardware, type Model } from "../model.ts";
import { DmxMaster } from "./dmx-master.ts";
import { DmxSlave } from "./dmx-slave.ts";
import { DmxState } from "./dmx-state.ts";

const ERROR_REPORT_MS = 100;
/** A desk on the line repeats its frame this often. */
const DESK_PERIOD_MS = 25;
const LEVELS_PER_ROW = 16;

/** The DMX Bricklet as firmware 2.0.3 behaves, which is not quite as documented. */
export function dmx(hardware: Hardware): Model {
  const state = new DmxState(hardware);
  let role: DmxMaster | DmxSlave = new DmxMaster(state);
  let deskFrame: readonly number[] = [];

  hardware.timers.every(DESK_PERIOD_MS, () => {
    if (role instanceof DmxSlave && deskFrame.length > 0) role.receive(deskFrame);
  });
  hardware.timers.every(ERROR_REPORT_MS, () => {
    const { overruns, framingErrors } = state;
    if (overruns + framingErrors > 0 && state.switches().errorCount)
      hardware.emit("frame-error-count", overruns, framingErrors);
  });
  const mode = (): number => (role instanceof DmxMaster ? DMX_MODE.master : DMX_MODE.slave);

  return {
    isLenient: true,
    handlers: {
      "set-dmx-mode": (wanted: number) => {
        demand(wanted <= DMX_MODE.slave);
        state.frameNumber = 0;
        state.overruns = 0;
        state.framingErrors = 0;
        if (wanted === mode()) return;
        if (role instanceof DmxMaster) role.stop();
        state.readable = [];
        state.readOffset = 0;
        role = wanted === DMX_MODE.master ? new DmxMaster(state) : new DmxSlave(state);
      },
      "get-dmx-mode": () => [mode()],
      "write-frame-low-level": (length: number, offset: number, chunk: number[]) => {
        demand(role instanceof DmxMaster && length <= UNIVERSE_SIZE && offset <= length);
        role.writeChunk(length, offset, chunk);
      },
      "read-frame-low-level": () => role.readChunk(),
      "get-frame-error-count": () => [state.overruns, state.framingErrors],
    },
    afterSetting: { "set-frame-duration": () => role instanceof DmxMaster && role.schedule() },
    inputs: {
      frame: {
        field: { type: "uint8", length: 2 * UNIVERSE_SIZE, isStream: true },
        apply: (levels: number[]) => {
          deskFrame = levels;
        },
      },
      "get-frame-error-count.overrun-error-count": counterInput((count) => {
        state.overruns = count;
      }),
      "get-frame-error-count.framing-error-count": counterInput((count) => {
        state.framingErrors = count;
      }),
    },
    levels: () => (role instanceof DmxMaster ? role.levels() : []),
    view: () => (role instanceof DmxMaster ? describe("sending", role.output) : describe("receiving", deskFrame)),
  };
}

/** A heading, then the rows of levels that are not all zero. */
function describe(activity: string, levels: readonly number[]): string[] {
  const lines = [`${activity} ${levels.length} channels`];
  for (let start = 0; start < levels.length; start += LEVELS_PER_ROW) {
    const row = levels.slice(start, start + LEVELS_PER_ROW);
    if (row.some(Boolean)) {
      lines.push(`${String(start + 1).padStart(3)}:${row.map((level) => String(level).padStart(4)).join("")}`);
    }
  }
  return lines;
}
