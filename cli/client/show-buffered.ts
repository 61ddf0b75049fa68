import type { DisplayName } from "../devices/displays.ts";
import type { Typed } from "./methods.ts";

/** Makes what was written visible where automatic drawing is off. */
export async function showBuffered(device: Typed<DisplayName>): Promise<void> {
  if (!("drawBufferedFrame" in device)) return;
  if (!(await device.getDisplayConfiguration()).automaticDraw) await device.drawBufferedFrame(false);
}
