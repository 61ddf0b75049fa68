import type { Typed } from "../../client/methods.ts";
import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { stepsPerKelvin, ZERO_CELSIUS_K } from "../../devices/thermal-image.ts";
import { kindOf, TinkerforgeError } from "../../protocol/errors.ts";
import type { Thermogram } from "./thermogram.ts";

type Thermal = Typed<"thermal-imaging-bricklet">;

/** Longer than the gap between two pictures. */
const POLL_MS = 400;
const POLLS_BEFORE_DRAINING = 8;
const MAX_POLLS = 25;
/** As a temperature this is 25.5 K at most, far below what the camera can see. */
const MAX_CONTRAST_VALUE = 255;

/**
 * Takes temperature pictures by callback. The getter has one position for all clients, so two readers spoil each
 * other's pictures, and it costs 155 requests; a callback reaches every client whole.
 */
export class Camera {
  private readonly unsubscribe: () => void;
  private latest: number[] | undefined;
  private arrival = new AbortController();
  private resolution: string | number | undefined;
  /** The transfer setting that this run replaced. One that another run switched is for that run to put back. */
  private replaced: Parameters<Thermal["setImageTransferConfig"]>[0] | undefined;

  constructor(
    private readonly device: Thermal,
    private readonly signal: AbortSignal,
  ) {
    this.unsubscribe = device.on("temperature-image", ({ image }) => this.receive(image));
  }

  async takePicture(): Promise<Thermogram> {
    for (let poll = 0; poll < MAX_POLLS; poll++) {
      await this.switchOn();
      if (poll === POLLS_BEFORE_DRAINING) await this.finishAbandonedRead();
      const pixels = await this.nextPixels();
      if (!pixels) continue;
      // The camera follows a new resolution a frame late, so the setting must have held since the picture before.
      const before = this.resolution;
      this.resolution = (await this.device.getResolution()).resolution;
      if (this.resolution === before) return toThermogram(pixels, stepsPerKelvin(this.resolution));
      this.latest = undefined;
    }
    throw new TinkerforgeError(
      "timeout",
      "the camera delivers no whole temperature picture; is another program changing its transfer setting, or the link losing callbacks?",
    );
  }

  async close(): Promise<void> {
    this.unsubscribe();
    if (this.replaced === undefined || this.device.remote.connection.closeReason) return;
    await this.device.setImageTransferConfig(this.replaced);
  }

  /** Until the camera has been reconfigured, the contrast picture comes in place of temperatures. */
  private receive(pixels: number[] | null): void {
    if (!pixels?.some((pixel) => pixel > MAX_CONTRAST_VALUE)) return;
    this.latest = pixels;
    this.arrival.abort();
  }

  private async nextPixels(): Promise<number[] | undefined> {
    this.arrival = new AbortController();
    if (!this.latest && !this.signal.aborted) await pause(POLL_MS, this.arrival.signal, this.signal);
    if (this.signal.aborted) throw interrupted();
    const pixels = this.latest;
    this.latest = undefined;
    return pixels;
  }

  /** Runs before each wait, since a run that ends meanwhile puts its own setting back. */
  private async switchOn(): Promise<void> {
    const { config: found } = await this.device.getImageTransferConfig();
    if (found === "callback-temperature-image") return;
    this.replaced = found;
    await this.device.setImageTransferConfig("callback-temperature-image");
  }

  /** The firmware stays in a manual mode for as long as a picture is half read. */
  private async finishAbandonedRead(): Promise<void> {
    for (const getter of ["getHighContrastImage", "getTemperatureImage"] as const) {
      await this.device[getter]().catch((error) => {
        if (kindOf(error) !== "invalidParameter" && kindOf(error) !== "streamOutOfSync") throw error;
      });
    }
  }
}

function toThermogram(pixels: readonly number[], steps: number): Thermogram {
  const celsius = pixels.map((pixel) => Math.round(100 * (pixel / steps - ZERO_CELSIUS_K)) / 100);
  return { celsius, minimum: Math.min(...celsius), maximum: Math.max(...celsius) };
}
