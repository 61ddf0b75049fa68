import { expect, test, vi } from "vitest";
import { Bricklet } from "../../cli/dmx/output/bricklet.ts";

const FRAME = Uint8Array.of(1, 2, 3);

/** A Bricklet that reads back these frames in turn, and then the last one for ever. */
function readingBack(...frames) {
  const readFrame = async () => ({ frame: frames.length > 1 ? frames.shift() : frames[0] });
  return new Bricklet({ uid: "Dmx", remote: { uid: 1 }, readFrame });
}

test("a frame is written again until it reads back", async () => {
  const writeAgain = vi.fn();
  await readingBack([1, 2], [1, 2, 4], [1, 2, 3]).settle(FRAME, writeAgain);
  expect(writeAgain).toHaveBeenCalledTimes(2);
});

test("a frame that never reads back is an error", async () => {
  await expect(readingBack([9, 9, 9]).settle(FRAME, vi.fn())).rejects.toThrow(/does not keep the frame/);
});
