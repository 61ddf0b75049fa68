import { IMAGE_HEIGHT, IMAGE_WIDTH, stepsPerKelvin, TRANSFER, ZERO_CELSIUS_K } from "../../protocol/thermal-image.ts";
import { demand, type Hardware, type Input, type Model } from "../model.ts";
import type { Cancel } from "../timers.ts";

type Region = [left: number, top: number, right: number, bottom: number];

const PERIOD_MS: Readonly<Record<number, number>> = {
  [TRANSFER.callbackContrast]: 116,
  [TRANSFER.callbackTemperature]: 222,
};
const SPOT_RADIUS = 11;
const FLOOR_TO_CEILING_C = 2;
const CAMERA_C = 30;
const FFC_COMPLETE = 3;

/** A camera that sees a warm spot in a room. The grey picture is stretched linearly, not equalised. */
export function thermalImaging(hardware: Hardware): Model {
  const scene = { background: 2000, spot: 3650, "spot-x": 52, "spot-y": 26 };
  let cancelCallback: Cancel | undefined;
  const resolution = (): number => hardware.generic<[number]>("get-resolution")[0];
  const transfer = (): number => hardware.generic<[number]>("get-image-transfer-config")[0];
  const toRaw = (celsius: number): number =>
    Math.min(0xffff, Math.max(0, Math.round((celsius + ZERO_CELSIUS_K) * stepsPerKelvin(resolution()))));

  const temperatures = (): number[] => {
    const [zero, steps] = [toRaw(0), stepsPerKelvin(resolution())];
    return Array.from({ length: IMAGE_WIDTH * IMAGE_HEIGHT }, (_, index) => {
      const [x, y] = [index % IMAGE_WIDTH, Math.floor(index / IMAGE_WIDTH)];
      const room = scene.background / 100 + FLOOR_TO_CEILING_C * (1 - y / (IMAGE_HEIGHT - 1));
      const nearness = Math.exp(-((Math.hypot(x - scene["spot-x"], y - scene["spot-y"]) / SPOT_RADIUS) ** 3));
      return Math.min(0xffff, Math.max(0, zero + Math.round(steps * (room + nearness * (scene.spot / 100 - room)))));
    });
  };
  const contrast = (): number[] => {
    const pixels = temperatures();
    const [min, max] = [Math.min(...pixels), Math.max(...pixels)];
    return pixels.map((pixel) => Math.round((255 * (pixel - min)) / Math.max(1, max - min)));
  };
  const input = (name: keyof typeof scene, field: Input["field"]): [string, Input] => [
    name,
    { field, apply: (value: number) => Object.assign(scene, { [name]: value }) },
  ];
  const celsius: Input["field"] = { type: "int32", unit: "°C", scale: [1, 100], range: [[-27315, 600_000]] };

  return {
    handlers: {
      // Without the matching transfer setting there is no picture.
      "get-temperature-image": () => [transfer() === TRANSFER.manualTemperature ? temperatures() : []],
      "get-high-contrast-image": () => [transfer() === TRANSFER.manualContrast ? contrast() : []],
      "set-spotmeter-config": (region: Region) => {
        demand(region[0] < region[2] && region[1] < region[3]);
        hardware.generic("set-spotmeter-config", region);
      },
      "get-statistics": () => {
        const [[left, top, right, bottom]] = hardware.generic<[Region]>("get-spotmeter-config");
        const spot = temperatures().filter(
          (_, index) =>
            index % IMAGE_WIDTH >= left &&
            index % IMAGE_WIDTH <= right &&
            index >= top * IMAGE_WIDTH &&
            index < (bottom + 1) * IMAGE_WIDTH,
        );
        const mean = Math.round(spot.reduce((sum, pixel) => sum + pixel) / spot.length);
        return [
          [mean, Math.max(...spot), Math.min(...spot), spot.length],
          Array(4).fill(toRaw(CAMERA_C)),
          resolution(),
          FFC_COMPLETE,
          [false, false],
        ];
      },
    },
    afterSetting: {
      "set-image-transfer-config": (config: number) => {
        cancelCallback?.();
        const periodMs = PERIOD_MS[config];
        const send = (): void =>
          config === TRANSFER.callbackContrast
            ? hardware.emit("high-contrast-image", contrast())
            : hardware.emit("temperature-image", temperatures());
        if (periodMs) cancelCallback = hardware.timers.every(periodMs, send);
      },
    },
    inputs: Object.fromEntries([
      input("background", celsius),
      input("spot", celsius),
      input("spot-x", { type: "uint8", range: [[0, IMAGE_WIDTH - 1]] }),
      input("spot-y", { type: "uint8", range: [[0, IMAGE_HEIGHT - 1]] }),
    ]),
  };
}
