import { IMAGE_HEIGHT, IMAGE_WIDTH, stepsPerKelvin, ZERO_CELSIUS_K } from "../../devices/thermal-image.ts";
import type { Input } from "../model.ts";

const SPOT_RADIUS = 11;
const FLOOR_TO_CEILING_C = 2;
const CELSIUS: Input["field"] = { type: "int32", unit: "°C", scale: [1, 100], range: [[-27315, 600_000]] };

/** What the thermal camera looks at: a warm spot in a room. */
export class ThermalScene {
  private readonly values = { background: 2000, spot: 3650, "spot-x": 52, "spot-y": 26 };

  /** Mean, maximum and minimum in place of the picture's, until the picture or the spot meter's region changes. */
  meter: readonly number[] | undefined;

  readonly inputs: Record<string, Input> = Object.fromEntries([
    this.input("background", CELSIUS),
    this.input("spot", CELSIUS),
    this.input("spot-x", { type: "uint8", range: [[0, IMAGE_WIDTH - 1]] }),
    this.input("spot-y", { type: "uint8", range: [[0, IMAGE_HEIGHT - 1]] }),
    ["spot-meter", { field: { ...CELSIUS, length: 3 }, apply: (meter: number[]) => Object.assign(this, { meter }) }],
  ]);

  temperatures(resolution: number): number[] {
    const { background, spot, "spot-x": spotX, "spot-y": spotY } = this.values;
    const zero = toRaw(0, resolution);
    const steps = stepsPerKelvin(resolution);
    return Array.from({ length: IMAGE_WIDTH * IMAGE_HEIGHT }, (_, index) => {
      const x = index % IMAGE_WIDTH;
      const y = Math.floor(index / IMAGE_WIDTH);
      const room = background / 100 + FLOOR_TO_CEILING_C * (1 - y / (IMAGE_HEIGHT - 1));
      const nearness = Math.exp(-((Math.hypot(x - spotX, y - spotY) / SPOT_RADIUS) ** 3));
      return Math.min(0xffff, Math.max(0, zero + Math.round(steps * (room + nearness * (spot / 100 - room)))));
    });
  }

  /** The grey picture is stretched linearly, not equalised. */
  contrast(resolution: number): number[] {
    const pixels = this.temperatures(resolution);
    const min = Math.min(...pixels);
    const max = Math.max(...pixels);
    return pixels.map((pixel) => Math.round((255 * (pixel - min)) / Math.max(1, max - min)));
  }

  private input(name: string, field: Input["field"]): [string, Input] {
    const apply = (value: number): void => {
      Object.assign(this.values, { [name]: value });
      this.meter = undefined;
    };
    return [name, { field, apply }];
  }
}

export function toCentidegrees(raw: number, resolution: number): number {
  return Math.round(100 * (raw / stepsPerKelvin(resolution) - ZERO_CELSIUS_K));
}

export function toRaw(celsius: number, resolution: number): number {
  return Math.round((celsius + ZERO_CELSIUS_K) * stepsPerKelvin(resolution));
}
