import { setTimeout as sleep } from "node:timers/promises";
import { MIN_FRAME_LENGTH, transmissionMs } from "../../../devices/dmx-line.ts";
import { messageOf, TinkerforgeError } from "../../../protocol/errors.ts";
import { type OutputKind, padded } from "../output.ts";
import { openSerialPort } from "../serial-port.ts";

const GAP_MS = 25;
/** DMX512 asks for at least 92 µs of break and 12 µs of mark. A timer makes each about 1 ms. */
const PULSE_MS = 0.2;

/** A bare UART, whose signal lasts only while frames are written. */
export const openDmx: OutputKind = {
  form: "open-dmx:<tty>",
  pattern: /^:(.+)$/,
  options: ["rts"],
  create: ([path = ""], options) => ({
    gapMs: GAP_MS,
    restMs: () => 0,
    async open() {
      const port = await openSerialPort(path);
      // One call sets the break and all modem lines. With RTS on, Enttec's cable does not drive the line.
      const setBreak = (brk: boolean): Promise<void> =>
        port.set({ brk, rts: options.has("rts"), dtr: true, cts: false, dsr: false });
      await setBreak(false).catch(async (cause) => {
        await port.close();
        throw new TinkerforgeError("other", `the port cannot send a break or set RTS (${messageOf(cause)})`, { cause });
      });
      return {
        async send(frame) {
          const levels = padded(frame, MIN_FRAME_LENGTH);
          for (const isBreak of [true, false]) {
            await setBreak(isBreak);
            await waitUntil(performance.now() + PULSE_MS);
          }
          await port.write(Buffer.of(0, ...levels));
          // Draining can end while the USB chip still holds bytes, which the next break would cut off.
          await Promise.all([port.drain(), waitUntil(performance.now() + transmissionMs(levels.length))]);
        },
        close: () => port.close(),
      };
    },
  }),
};

/** A timer alone can fire early. */
async function waitUntil(time: number): Promise<void> {
  while (performance.now() < time) await sleep(time - performance.now());
}
