import { showBuffered } from "../../client/show-buffered.ts";
import { parseAddress } from "../../connection/address.ts";
import { DISPLAY_NAMES, DISPLAYS, type PixelGrid } from "../../devices/displays.ts";
import { toBitmap } from "../../files/pictures/dither.ts";
import { readPicture } from "../../files/pictures/read-picture.ts";
import type { Arguments } from "../../grammar/definition.ts";
import type { Session } from "../../session/session.ts";
import { withDevice } from "../../session/with-device.ts";
import { writeBitmap } from "./pixels.ts";

export async function displayImage(args: Arguments, session: Session): Promise<void> {
  const [uid = "", path = ""] = args.operands;
  const picture = await readPicture(path);
  const names = DISPLAY_NAMES.filter((name) => DISPLAYS[name].pixels);
  await withDevice(session, parseAddress(uid), names, async (device) => {
    const grid = DISPLAYS[device.name].pixels as PixelGrid;
    await writeBitmap(
      device,
      grid,
      toBitmap(picture, grid.width, grid.height, !grid.isReflective === args.flag("invert")),
    );
    await showBuffered(device);
  });
}
