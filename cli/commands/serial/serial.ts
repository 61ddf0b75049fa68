import { addAbortSignal } from "node:stream";
import { parseAddress } from "../../connection/address.ts";
import { parseDurationMs } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { kindOf } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { withDevice } from "../../session/with-device.ts";
import { applyLineSettings, type Rs232, readLineSettings } from "./line-settings.ts";
import { Receiver } from "./receiver.ts";
import { Sender } from "./sender.ts";

const DEFAULT_WAIT_MS = 500;

export async function serial(args: Arguments, session: Session): Promise<void> {
  const settings = readLineSettings(args);
  const waitMs = option(args, "wait", parseDurationMs) ?? DEFAULT_WAIT_MS;
  const address = parseAddress(args.operands[0] as string);
  await withDevice(session, address, ["rs232-bricklet", "rs232-v2-bricklet"], async (device) => {
    const line = await applyLineSettings(device, settings);
    const putBack = await rememberCallbacks(device);
    const receiver = new Receiver(device, line, session);
    try {
      session.host.watchReader?.();
      await receiver.start();
      const sender = new Sender(receiver, line.characterMs);
      for await (const bytes of addAbortSignal(receiver.signal, session.host.stdin())) await sender.send(bytes);
      await sender.untilSent();
      await receiver.untilQuiet(waitMs);
      // A restart in the last second has not been announced yet.
      await receiver.checkSettings();
    } catch (error) {
      throw receiver.signal.aborted ? receiver.signal.reason : error;
    } finally {
      // Bytes that arrive before the callback is off have left the device, so they still go to the output.
      try {
        if (!receiver.isDeviceLost) await putBack();
      } finally {
        receiver.close();
      }
    }
  });
}

/** Resolves to what undoes `enable-read-callback`, which also switches the frame-readable callback off. */
async function rememberCallbacks(device: Rs232): Promise<() => Promise<void>> {
  const { enabled: wasEnabled } = await device.isReadCallbackEnabled();
  const { frameSize } = await device
    .getFrameReadableCallbackConfiguration()
    // Older firmware has no such callback.
    .catch((error) => (kindOf(error) === "notSupported" ? { frameSize: 0 } : Promise.reject(error)));
  return async () => {
    if (!wasEnabled) await device.disableReadCallback();
    if (frameSize > 0) await device.setFrameReadableCallbackConfiguration(frameSize);
  };
}
