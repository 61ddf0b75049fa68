import type { Typed } from "../../client/methods.ts";
import { RS232_BAUD_RATES } from "../../devices/rs232.ts";
import { parseWhole } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";

export type Rs232 = Typed<"rs232-bricklet" | "rs232-v2-bricklet">;

const PARITIES = ["none", "odd", "even", "mark", "space"] as const;
const FLOW_CONTROLS = ["off", "software", "hardware"] as const;

/** What the options ask for; the rest stays as it is. */
export interface LineSettings {
  readonly baud?: number;
  readonly parity?: (typeof PARITIES)[number];
  readonly stopBits?: number;
  readonly wordLength?: number;
  readonly flowControl?: (typeof FLOW_CONTROLS)[number];
}

export function readLineSettings(args: Arguments): LineSettings {
  return {
    baud: option(args, "baud", (text) => parseWhole(text, 100, 2_000_000)),
    parity: option(args, "parity", (text) => choose(PARITIES, text)),
    stopBits: option(args, "stop-bits", (text) => parseWhole(text, 1, 2)),
    wordLength: option(args, "word-length", (text) => parseWhole(text, 5, 8)),
    flowControl: option(args, "flow-control", (text) => choose(FLOW_CONTROLS, text)),
  };
}

/** A line as it has been set up. */
export interface Line {
  /** The time that one byte takes. */
  readonly characterMs: number;
  /** Asks the Bricklet whether it still has these settings. */
  isIntact(): Promise<boolean>;
}

/** Changes the settings that were given. */
export async function applyLineSettings(device: Rs232, given: LineSettings): Promise<Line> {
  const wanted = await (device.name === "rs232-v2-bricklet" ? configureV2(device, given) : configureV1(device, given));
  const [baud, parity, stopBits, wordLength] = wanted;
  const bits = 1 + Number(wordLength) + Number(parity !== "none") + Number(stopBits);
  return {
    characterMs: (1000 * bits) / Number(baud),
    isIntact: async () => !differs(await device.getConfiguration(), wanted),
  };
}

async function configureV2(
  device: Typed<"rs232-v2-bricklet">,
  { baud, parity, stopBits, wordLength, flowControl }: LineSettings,
): Promise<readonly unknown[]> {
  if (parity === "mark" || parity === "space") {
    throw new TinkerforgeError("invalidParameter", "--parity: an RS232 Bricklet 2.0 has only none, odd and even");
  }
  const found = await device.getConfiguration();
  const wanted = [
    baud ?? found.baudrate,
    parity ?? found.parity,
    stopBits ?? found.stopbits,
    wordLength ?? found.wordlength,
    flowControl ?? found.flowcontrol,
  ] as const;
  if (differs(found, wanted)) await device.setConfiguration(...wanted);
  return wanted;
}

async function configureV1(
  device: Typed<"rs232-bricklet">,
  { baud, parity, stopBits, wordLength, flowControl }: LineSettings,
): Promise<readonly unknown[]> {
  if (baud !== undefined && !RS232_BAUD_RATES.includes(baud)) {
    throw new TinkerforgeError(
      "invalidParameter",
      `--baud: this RS232 Bricklet cannot do ${baud}, only ${RS232_BAUD_RATES.join(", ")}`,
    );
  }
  const found = await device.getConfiguration();
  const isOn = (kind: string): "on" | "off" | undefined => flowControl && (flowControl === kind ? "on" : "off");
  const wanted = [
    baud === undefined ? found.baudrate : (`${baud}` as typeof found.baudrate),
    parity === "mark" ? "forced-parity-1" : parity === "space" ? "forced-parity-0" : (parity ?? found.parity),
    stopBits ?? found.stopbits,
    wordLength ?? found.wordlength,
    isOn("hardware") ?? found.hardwareFlowcontrol,
    isOn("software") ?? found.softwareFlowcontrol,
  ] as const;
  if (differs(found, wanted)) await device.setConfiguration(...wanted);
  return wanted;
}

/** Even the same settings would empty the buffers of a 2.0, and wear the EEPROM of the other. */
function differs(found: object, wanted: readonly unknown[]): boolean {
  return Object.values(found).some((value, index) => value !== wanted[index]);
}

function choose<Word extends string>(words: readonly Word[], text: string): Word {
  const word = words.find((each) => each === text.toLowerCase());
  if (!word) throw new TinkerforgeError("syntax", `${quote(text)} is not one of ${words.join(", ")}`);
  return word;
}
