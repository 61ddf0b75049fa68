import type { RemoteDevice } from "../../connection/remote-device.ts";
import { RS232_BAUD_RATES } from "../../devices/rs232.ts";
import { parseWhole } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";

/** In the order of the devices' numbers. The first Bricklet has a switch for each kind of flow control. */
const PARITIES = ["none", "odd", "even", "mark", "space"];
const FLOW_CONTROLS = ["off", "software", "hardware"];
const LAST_V2_PARITY = 2;

/** What the options ask for; the rest stays as it is. */
export type LineSettings = Record<"baud" | "parity" | "stopBits" | "wordLength" | "flowControl", number | undefined>;

export function readLineSettings(args: Arguments): LineSettings {
  return {
    baud: option(args, "baud", (text) => parseWhole(text, 100, 2_000_000)),
    parity: option(args, "parity", (text) => choose(PARITIES, text)),
    stopBits: option(args, "stop-bits", (text) => parseWhole(text, 1, 2)),
    wordLength: option(args, "word-length", (text) => parseWhole(text, 5, 8)),
    flowControl: option(args, "flow-control", (text) => choose(FLOW_CONTROLS, text)),
  };
}

export function isV2({ table }: RemoteDevice): boolean {
  return table.name === "rs232-v2-bricklet";
}

/** Changes the settings that were given, and resolves to the time that one byte takes. */
export async function applyLineSettings(device: RemoteDevice, given: LineSettings): Promise<number> {
  const wanted = isV2(device) ? argumentsForV2(given) : argumentsForV1(given);
  const found = await device.call<number[]>("get-configuration");
  const merged = found.map((value, index) => wanted[index] ?? value);
  // Even the same settings would empty the buffers of a 2.0, and wear the EEPROM of the other.
  if (merged.some((value, index) => value !== found[index])) await device.call("set-configuration", ...merged);
  const [rate = 0, parity = 0, stopBits = 1, wordLength = 8] = merged;
  const baud = isV2(device) ? rate : (RS232_BAUD_RATES[rate] as number);
  return (1000 * (1 + wordLength + Math.sign(parity) + stopBits)) / baud;
}

function argumentsForV2({ baud, parity, stopBits, wordLength, flowControl }: LineSettings): (number | undefined)[] {
  if (parity !== undefined && parity > LAST_V2_PARITY) {
    throw new TinkerforgeError("invalidParameter", "--parity: an RS232 Bricklet 2.0 has only none, odd and even");
  }
  return [baud, parity, stopBits, wordLength, flowControl];
}

function argumentsForV1({ baud, parity, stopBits, wordLength, flowControl }: LineSettings): (number | undefined)[] {
  const rate = baud === undefined ? undefined : RS232_BAUD_RATES.indexOf(baud);
  if (rate === -1) {
    throw new TinkerforgeError(
      "invalidParameter",
      `--baud: this RS232 Bricklet cannot do ${baud}, only ${RS232_BAUD_RATES.join(", ")}`,
    );
  }
  const switches =
    flowControl === undefined
      ? []
      : ["hardware", "software"].map((kind) => Number(FLOW_CONTROLS[flowControl] === kind));
  return [rate, parity, stopBits, wordLength, ...switches];
}

function choose(words: readonly string[], text: string): number {
  const index = words.indexOf(text.toLowerCase());
  if (index < 0) throw new TinkerforgeError("syntax", `${quote(text)} is not one of ${words.join(", ")}`);
  return index;
}
