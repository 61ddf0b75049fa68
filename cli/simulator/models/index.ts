import type { ModelFactory } from "../model.ts";
import { dmx } from "./dmx.ts";

/** The devices that do more than their spec implies. */
export const MODELS: Readonly<Record<string, ModelFactory>> = {
  "dmx-bricklet": dmx,
};
