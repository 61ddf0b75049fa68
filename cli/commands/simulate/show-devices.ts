import { pause } from "../../connection/pause.ts";
import { withLiveView } from "../../output/live-view.ts";
import type { Output } from "../../session/host.ts";
import type { SimulatedDevice } from "../../simulator/device.ts";

const REFRESH_MS = 50;

/** Shows what the devices show until the signal: in place if `isLive`, or else each view again when it has changed. */
export async function watchDevices(
  devices: readonly SimulatedDevice[],
  output: Output,
  isLive: boolean,
  signal: AbortSignal,
): Promise<void> {
  const repeat = async (show: (views: string[][]) => void): Promise<void> => {
    for (let isLast = false; !isLast; await pause(REFRESH_MS, signal)) {
      isLast = signal.aborted;
      if (isLast || !output.drained?.()) show(devices.map(viewOf));
    }
  };
  if (isLive) {
    return withLiveView(output, (draw) => repeat((views) => draw(["Simulating. Ctrl-C ends.", "", ...views.flat()])));
  }
  const shown: string[] = [];
  await repeat((views) => {
    views.forEach((lines, index) => {
      const text = lines.map((line) => `${line}\n`).join("");
      if (text !== "" && text !== shown[index]) output.write(text);
      shown[index] = text;
    });
  });
}

function viewOf({ firmware, table, identity, isPlugged }: SimulatedDevice): string[] {
  const lines = firmware.model.view?.();
  return lines ? [`${table.displayName} ${identity.uid}`, ...(isPlugged ? lines : ["unplugged"]), ""] : [];
}
