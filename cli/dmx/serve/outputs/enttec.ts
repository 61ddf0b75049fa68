import { existsSync } from "node:fs";
import { MIN_FRAME_LENGTH } from "../../../devices/dmx-line.ts";
import { messageOf, TinkerforgeError } from "../../../protocol/errors.ts";
import { type OutputKind, padded } from "../output.ts";
import { openSerialPort } from "../serial-port.ts";

const START = 0x7e;
const SEND_DMX = 6;
const END = 0xe7;
/** Some compatibles take only about 40 messages a second. */
const GAP_MS = 24;
const CHECK_MS = 1000;

/** It gets no other message than label 6, since nearly every request stops its output. */
export const enttec: OutputKind = {
  form: "enttec:<tty>",
  pattern: /^:(.+)$/,
  options: [],
  create: ([path = ""]) => ({
    gapMs: GAP_MS,
    restMs: () => CHECK_MS,
    async open() {
      const port = await openSerialPort(path);
      return {
        async send(frame, isRepeat) {
          if (isRepeat) return checkPresent(port, path);
          const data = [0, ...padded(frame, MIN_FRAME_LENGTH)];
          await port.write(Buffer.of(START, SEND_DMX, data.length & 0xff, data.length >> 8, ...data, END));
        },
        close: () => port.close(),
      };
    },
  }),
};

/** Asking for the baud rate sends nothing. On macOS the library cannot, but there a port's file goes with its cable. */
async function checkPresent(port: { getBaudRate(): Promise<unknown> }, path: string): Promise<void> {
  await port.getBaudRate().catch((error) => {
    if (!/not implemented/i.test(messageOf(error))) throw error;
    if (!existsSync(path)) throw new TinkerforgeError("other", "it was unplugged");
  });
}
