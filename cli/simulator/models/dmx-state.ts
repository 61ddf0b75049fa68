import type { Value } from "../../protocol/table.ts";
import type { Hardware } from "../model.ts";

const READ_CHUNK_SIZE = 56;

/** What master and slave mode have in common: the readable frame, with one read position for all clients. */
export class DmxState {
  readable: readonly number[] = [];
  readOffset = 0;
  frameNumber = 0;
  overruns = 0;
  framingErrors = 0;

  constructor(readonly hardware: Hardware) {}

  switches(): Record<"started" | "available" | "frame" | "errorCount", boolean> {
    const [started, available, frame, errorCount] =
      this.hardware.generic<[boolean, boolean, boolean, boolean]>("get-frame-callback-config");
    return { started, available, frame, errorCount };
  }

  /** The outputs of `read-frame-low-level`. The position is 0 again after the last chunk. */
  nextChunk(): Value[] {
    const { readable, readOffset: offset } = this;
    const end = offset + READ_CHUNK_SIZE;
    this.readOffset = end < readable.length ? end : 0;
    return [readable.length, offset, readable.slice(offset, end), this.frameNumber];
  }
}
