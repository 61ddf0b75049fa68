import { addAbortSignal } from "node:stream";
import { showBuffered } from "../../client/show-buffered.ts";
import { parseAddress } from "../../connection/address.ts";
import { interrupted } from "../../connection/deadline.ts";
import { DISPLAY_NAMES, DISPLAYS } from "../../devices/displays.ts";
import { textEncoder } from "../../devices/encode-text.ts";
import { parseWhole } from "../../files/quantities.ts";
import { decodeText } from "../../files/read-file.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { withDevice } from "../../session/with-device.ts";
import { selectWholeDisplay } from "./pixels.ts";

const MAX_INPUT_BYTES = 65536;

export async function displayText(args: Arguments, session: Session): Promise<void> {
  const [uid = "", ...words] = args.operands;
  const address = parseAddress(uid);
  const text = words.length > 0 ? words.join(" ") : await readInput(session);
  const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);

  await withDevice(session, address, DISPLAY_NAMES, async (device) => {
    const display = DISPLAYS[device.name];
    const first = option(args, "line", (value) => parseWhole(value, 0, display.lines - 1)) ?? 0;
    // These firmwares accept one position more than they draw.
    const lastPosition = display.columns - (display.pixels?.hasFrameBuffer ? 0 : 1);
    const position = option(args, "position", (value) => parseWhole(value, 0, lastPosition)) ?? 0;
    const room = display.columns - position;
    const missing = new Set<string>();
    const encoded = lines.slice(0, display.lines - first).map(textEncoder(display.charset, room, missing));

    if (args.flag("clear")) {
      if (display.pixels) await selectWholeDisplay(device, display.pixels);
      await device.clearDisplay();
    }
    for (const [index, line] of encoded.entries()) {
      await device.writeLine(first + index, position, line.text);
    }
    await showBuffered(device);

    const name = device.remote.table.displayName;
    if (missing.size > 0) {
      session.warn(
        `the ${name} lacks ${[...missing].slice(0, display.columns).map(quote).join(", ")}, so it shows stand-ins`,
      );
    }
    if (encoded.length < lines.length || encoded.some((line) => line.isCut)) {
      session.warn(
        `the text was cut to fit the ${display.lines} lines of ${display.columns} characters of the ${name}`,
      );
    }
  });
}

async function readInput({ host, warn }: Session): Promise<string> {
  let bytes = Buffer.alloc(0);
  try {
    for await (const chunk of addAbortSignal(host.signal, host.stdin())) {
      bytes = Buffer.concat([bytes, chunk]);
      if (bytes.length > MAX_INPUT_BYTES) {
        throw new TinkerforgeError("other", `standard input is longer than the limit of ${MAX_INPUT_BYTES} bytes`);
      }
    }
  } catch (error) {
    throw host.signal.aborted ? interrupted() : error;
  }
  const { text, doubt } = decodeText(bytes);
  if (doubt) warn(`standard input ${doubt}`);
  return text;
}
