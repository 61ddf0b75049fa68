import { parseAddress } from "../../connection/address.ts";
import type { Arguments } from "../../grammar/definition.ts";
import { paletteFor } from "../../output/colour.ts";
import { withLiveView } from "../../output/live-view.ts";
import { printRecords } from "../../output/records.ts";
import type { Session } from "../../session/session.ts";
import { withDevice } from "../../session/with-device.ts";
import { Camera } from "./camera.ts";
import { drawTerminal } from "./draw-terminal.ts";
import type { Thermogram } from "./thermogram.ts";

export async function thermal(args: Arguments, session: Session): Promise<void> {
  const { stdout, env, signal } = session.host;
  const path = args.text("output");
  const watches = args.flag("watch");
  const save = path === undefined ? undefined : (await import("./save.ts")).saverFor(path);
  const screen = path === undefined && !session.settings.json ? stdout.screen?.() : undefined;
  const draw = (image: Thermogram): string[] =>
    drawTerminal(image, paletteFor(stdout, env), stdout.screen?.() ?? { columns: 0, rows: 0 });
  let count = 0;
  if (path === undefined) session.host.endOnHangUp?.();

  const report = async (image: Thermogram): Promise<void> => {
    await save?.(image);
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
  const film = async (camera: Camera, show: (image: Thermogram) => unknown): Promise<void> => {
    session.host.watchReader?.();
    do {
      const image = await camera.takePicture();
      // A reader that has fallen behind misses pictures instead of getting old ones.
      if (!watches || !stdout.drained?.()) await show(image);
    } while (watches && !signal.aborted);
  };

  await withDevice(session, parseAddress(args.operands[0] as string), ["thermal-imaging-bricklet"], async (device) => {
    const camera = new Camera(device, signal);
    try {
      await (screen && watches
        ? withLiveView(stdout, (show) => film(camera, (image) => show(draw(image))))
        : film(camera, report));
    } finally {
      await camera.close();
    }
  });
}
