import type { ModelFactory } from "../model.ts";
import { arinc429 } from "./arinc429.ts";
import { bufferedDisplay } from "./buffered-display.ts";
import { clock } from "./clock.ts";
import { dmx } from "./dmx.ts";
import { io4 } from "./io4.ts";
import { io4V2 } from "./io4-v2.ts";
import { io16 } from "./io16.ts";
import { lcd } from "./lcd.ts";
import { nfcRfid } from "./nfc-rfid.ts";
import { oneWire } from "./one-wire.ts";
import { pagedDisplay } from "./paged-display.ts";
import { rs232 } from "./rs232.ts";
import { rs232V2 } from "./rs232-v2.ts";
import { soundPressureLevel } from "./sound-pressure-level.ts";
import { thermalImaging } from "./thermal-imaging.ts";
import { thermocoupleV2 } from "./thermocouple-v2.ts";
import { warpEnergyManagerV2 } from "./warp-energy-manager-v2.ts";

/** The devices that do more than their spec implies. */
export const MODELS: Readonly<Record<string, ModelFactory>> = {
  "arinc429-bricklet": arinc429,
  "dmx-bricklet": dmx,
  "io16-bricklet": io16,
  "io4-bricklet": io4,
  "io4-v2-bricklet": io4V2,
  "lcd-128x64-bricklet": bufferedDisplay,
  "lcd-16x2-bricklet": lcd,
  "lcd-20x4-bricklet": lcd,
  "nfc-rfid-bricklet": nfcRfid,
  "oled-128x64-bricklet": pagedDisplay,
  "oled-128x64-v2-bricklet": bufferedDisplay,
  "oled-64x48-bricklet": pagedDisplay,
  "one-wire-bricklet": oneWire,
  "real-time-clock-bricklet": clock,
  "real-time-clock-v2-bricklet": clock,
  "rs232-bricklet": rs232,
  "rs232-v2-bricklet": rs232V2,
  "sound-pressure-level-bricklet": soundPressureLevel,
  "thermal-imaging-bricklet": thermalImaging,
  "thermocouple-v2-bricklet": thermocoupleV2,
  "warp-energy-manager-v2-bricklet": warpEnergyManagerV2,
};
