import { IMAGE_WIDTH, TRANSFER } from "../../devices/thermal-image.ts";
import { findOperation } from "../../protocol/operation.ts";
import type { Field } from "../../protocol/table.ts";
import { demand, type Hardware, type Input, type Model } from "../model.ts";
import { ThermalScene, toCentidegrees, toRaw } from "./thermal-scene.ts";

type Region = [left: number, top: number, right: number, bottom: number];

const CALLBACKS: Readonly<Record<number, { name: string; periodMs: number }>> = {
  [TRANSFER.callbackContrast]: { name: "high-contrast-image", periodMs: 116 },
  [TRANSFER.callbackTemperature]: { name: "temperature-image", periodMs: 222 },
};
/** An estimate: the rest of the running frame, and the first one taken with the new setting. */
const RECONFIGURE_MS = 200;
const FULL_TRANSMISSION = 8192;
const CAMERA_C = 30;
const FFC_COMPLETE = 3;

const isTemperature = (mode: number): boolean =>
  mode === TRANSFER.manualTemperature || mode === TRANSFER.callbackTemperature;

/** A setting takes effect in two places: in the transfer after the running picture, and in the camera a little later. */
export function thermalImaging(hardware: Hardware): Model {
  const scene = new ThermalScene();
  const camera = { givesTemperatures: false, resolution: 1 };
  let mode: number = TRANSFER.manualContrast;
  /** The picture on its way out, with one position for all clients. */
  let running: { pixels: number[]; offset: number } | undefined;

  const capture = (): number[] => {
    const pixels = camera.givesTemperatures ? scene.temperatures(camera.resolution) : scene.contrast(camera.resolution);
    return isTemperature(mode) ? pixels : pixels.map((pixel) => pixel & 0xff);
  };
  const startNext = (): void => {
    running = undefined;
    [mode] = hardware.generic<[number]>("get-image-transfer-config");
    const callback = CALLBACKS[mode];
    if (!callback) return;
    const pixels = capture();
    running = { pixels, offset: 0 };
    hardware.timers.after(callback.periodMs, () => {
      startNext();
      hardware.emit(callback.name, pixels);
    });
  };
  const readChunk = (neededMode: number, size: number): [number, number[]] => {
    demand(mode === neededMode);
    running ??= { pixels: capture(), offset: 0 };
    const { pixels, offset } = running;
    running.offset += size;
    if (running.offset >= pixels.length) startNext();
    return [offset, Array.from({ length: size }, (_, index) => pixels[offset + index] ?? 0)];
  };
  const reconfigure = (change: Partial<typeof camera>): void =>
    void hardware.timers.after(RECONFIGURE_MS, () => Object.assign(camera, change));
  const readMeter = (): number[] => {
    const { resolution } = camera;
    const measured = measureSpot(scene.temperatures(resolution), ...hardware.generic<[Region]>("get-spotmeter-config"));
    const stated = scene.meter?.map((centidegrees) => Math.min(0xffff, toRaw(centidegrees / 100, resolution))) ?? [];
    return measured.map((value, index) => stated[index] ?? value);
  };
  const resolutionInput: Input = {
    field: findOperation(hardware.table.functions, "get-resolution")?.outputs[0] as Field,
    isEvent: true,
    apply(resolution: number) {
      hardware.store("get-resolution", resolution);
      camera.resolution = resolution;
    },
  };

  return {
    handlers: {
      "get-temperature-image-low-level": () => readChunk(TRANSFER.manualTemperature, 31),
      "get-high-contrast-image-low-level": () => readChunk(TRANSFER.manualContrast, 62),
      "set-spotmeter-config": (region: Region) => {
        demand(region[0] < region[2] && region[1] < region[3]);
        hardware.generic("set-spotmeter-config", region);
        scene.meter = undefined;
      },
      "set-high-contrast-config": (region: Region, ...rest: number[]) => {
        demand(region[0] <= region[2] && region[1] < region[3]);
        hardware.generic("set-high-contrast-config", region, ...rest);
      },
      "set-flux-linear-parameters": (...values: number[]) => {
        const [, , tauWindow = 0, , , , reflectionWindow = 0] = values;
        demand(tauWindow + reflectionWindow <= FULL_TRANSMISSION);
        hardware.generic("set-flux-linear-parameters", ...values);
      },
      "get-statistics": () => [
        readMeter(),
        Array(4).fill(toRaw(CAMERA_C, camera.resolution)),
        camera.resolution,
        FFC_COMPLETE,
        [false, false],
      ],
    },
    afterSetting: {
      "set-resolution": (resolution: number) => reconfigure({ resolution }),
      "set-image-transfer-config": (config: number) => {
        reconfigure({ givesTemperatures: isTemperature(config) });
        if (!running) startNext();
      },
    },
    inputs: {
      ...scene.inputs,
      "get-resolution.resolution": resolutionInput,
      "get-statistics.resolution": resolutionInput,
    },
    twin(answers): Record<string, number[]> {
      const [spot, , resolution = 1] = answers<[number[], number[], number]>("get-statistics") ?? [];
      return spot ? { "spot-meter": spot.slice(0, 3).map((raw) => toCentidegrees(raw, resolution)) } : {};
    },
  };
}

/** Mean, maximum, minimum and number of the pixels in a region. */
function measureSpot(pixels: readonly number[], [left, top, right, bottom]: Region): number[] {
  const spot = pixels
    .slice(top * IMAGE_WIDTH, (bottom + 1) * IMAGE_WIDTH)
    .filter((_, index) => index % IMAGE_WIDTH >= left && index % IMAGE_WIDTH <= right);
  const mean = Math.round(spot.reduce((sum, pixel) => sum + pixel) / spot.length);
  return [mean, Math.max(...spot), Math.min(...spot), spot.length];
}
