import { parseAddress } from "../../connection/address.ts";
import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import type { RemoteDevice } from "../../connection/remote-device.ts";
import { kindOf, TinkerforgeError } from "../../protocol/errors.ts";
import { stepsPerKelvin, TRANSFER, ZERO_CELSIUS_K } from "../../protocol/thermal-image.ts";
import { paletteFor } from "../../shell/colour.ts";
import type { Arguments } from "../../shell/definition.ts";
import { withLiveView } from "../../shell/live-view.ts";
import { printRecords } from "../../shell/records.ts";
import type { Session } from "../../shell/session.ts";
import { withDevice } from "../../shell/with-device.ts";
import { drawTerminal } from "./draw-terminal.ts";
import type { Thermogram } from "./thermogram.ts";

const RETRY_MS = 50;
const ATTEMPTS = 60;
/** The camera delivers about four temperature pictures a second. */
const WATCH_INTERVAL_MS = 200;

export async function thermal(args: Arguments, session: Session): Promise<void> {
  const { stdout, env, signal } = session.host;
  const [path, watches] = [args.text("output"), args.flag("watch")];
  const screen = path === undefined && !session.settings.json ? stdout.screen?.() : undefined;
  const draw = (image: Thermogram): string[] =>
    drawTerminal(image, paletteFor(stdout, env), stdout.screen?.() ?? { columns: 0, rows: 0 });
  let count = 0;
  if (path === undefined) session.host.endOnHangUp?.();

  const report = async (image: Thermogram): Promise<void> => {
    if (path !== undefined) await (await import("./save-png.ts")).savePng(image, path);
    if (screen) return stdout.write(`${draw(image).join("\n")}\n`);
    if (count++ > 0 && !session.settings.json) stdout.write(session.settings.groupSeparator);
    printRecords(session, [
      [
        ["minimum", image.minimum, 2],
        ["maximum", image.maximum, 2],
        ["unit", "°C"],
      ],
    ]);
  };
  const film = async (camera: RemoteDevice, show: (image: Thermogram) => unknown): Promise<void> => {
    session.host.watchReader?.();
    do {
      await show(await takePicture(camera, signal));
      while (watches && !signal.aborted) {
        await pause(WATCH_INTERVAL_MS, signal);
        if (!stdout.drained?.()) break;
      }
    } while (watches && !signal.aborted);
  };

  await withDevice(session, parseAddress(args.operands[0] as string), ["thermal-imaging-bricklet"], async (camera) => {
    const [found] = await camera.call<[number]>("get-image-transfer-config");
    try {
      await camera.call("set-image-transfer-config", TRANSFER.manualTemperature);
      await (screen && watches
        ? withLiveView(stdout, (show) => film(camera, (image) => show(draw(image))))
        : film(camera, report));
    } finally {
      if (!camera.connection.closeReason) await camera.call("set-image-transfer-config", found);
    }
  });
}

/** Just after a change of the transfer setting there is no picture yet, and another reader can put one out of sync. */
async function takePicture(camera: RemoteDevice, signal: AbortSignal): Promise<Thermogram> {
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const [pixels] = await camera
      .call<[number[]]>("get-temperature-image")
      .catch((error) => (kindOf(error) === "streamOutOfSync" ? [[]] : Promise.reject(error)));
    if (pixels?.some(Boolean)) {
      const steps = stepsPerKelvin(...(await camera.call<[number]>("get-resolution")));
      const celsius = pixels.map((pixel) => Math.round(100 * (pixel / steps - ZERO_CELSIUS_K)) / 100);
      return { celsius, minimum: Math.min(...celsius), maximum: Math.max(...celsius) };
    }
    await pause(RETRY_MS, signal);
    if (signal.aborted) throw interrupted();
  }
  throw new TinkerforgeError(
    "timeout",
    "the camera delivers no temperature picture; is another program changing its transfer setting?",
  );
}
