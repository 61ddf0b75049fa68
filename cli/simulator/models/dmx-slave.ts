import { UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import type { Value } from "../../protocol/table.ts";
import { demand } from "../model.ts";
import type { DmxState } from "./dmx-state.ts";

/** The receiving side: it holds one frame, and drops all others until that one has been taken. */
export class DmxSlave {
  private isFirstFrame = true;
  private isHolding = false;

  constructor(private readonly state: DmxState) {}

  receive(levels: readonly number[]): void {
    const { state } = this;
    if (this.isHolding) return;
    state.frameNumber = (state.frameNumber + 1) >>> 0;
    // The first frame may have been joined halfway, so it is counted but thrown away.
    if (this.isFirstFrame) {
      this.isFirstFrame = false;
      return;
    }
    if (levels.length > UNIVERSE_SIZE) state.overruns++;
    state.readable = levels.slice(0, UNIVERSE_SIZE);
    const { available, frame } = state.switches();
    if (available) state.hardware.emit("frame-available", state.frameNumber);
    if (frame) state.hardware.emit("frame", state.readable, state.frameNumber);
    // Switching the frame callback on while a frame is held does not release it, so reception stays blocked.
    this.isHolding = !frame;
  }

  readChunk(): Value[] {
    demand(!this.state.switches().frame);
    const chunk = this.state.nextChunk();
    if (this.state.readOffset === 0) this.isHolding = false;
    return chunk;
  }
}
