import type { Hardware, Model } from "../model.ts";
import type { Cancel } from "../timers.ts";

const SPAN_HZ = 20_480;
const FEWEST_BINS = 64;
const NOISE = 2;
/** The time to the next spectrum at the smallest FFT size; it doubles with each size. */
const FASTEST_MS = 12.5;

/** Firmware 2.0.3, hearing one tone at the level of its `decibel` reading. Weighting curves are not applied. */
export function soundPressureLevel(hardware: Hardware): Model {
  const tone = { frequencyHz: 1000 };
  let periodMs = 0;
  let cancelCallback: Cancel | undefined;
  const sizeFactor = (): number => 1 << (hardware.generic<number[]>("get-configuration")[0] as number);
  const spectrum = (): number[] => {
    const bins = FEWEST_BINS * sizeFactor();
    const [tenthsOfDb] = hardware.generic<[number]>("get-decibel");
    // The inverse of the documented conversion, dB = 20 log10(x / √2).
    const amplitude = Math.SQRT2 * 10 ** (tenthsOfDb / 200);
    const peak = Math.round((tone.frequencyHz * bins) / SPAN_HZ);
    return Array.from({ length: bins }, (_, bin) =>
      Math.min(0xffff, Math.max(NOISE, Math.round(amplitude / 8 ** Math.abs(bin - peak)))),
    );
  };
  /** No spectrum is sent twice, however short the period. */
  const restartCallback = (): void => {
    cancelCallback?.();
    if (periodMs === 0) return;
    const intervalMs = Math.max(periodMs, FASTEST_MS * sizeFactor());
    cancelCallback = hardware.timers.every(intervalMs, () => hardware.emit("spectrum", spectrum()));
  };
  return {
    handlers: {
      "get-spectrum": () => [spectrum()],
      "set-spectrum-callback-configuration": (period: number) => {
        periodMs = period;
        restartCallback();
      },
      "get-spectrum-callback-configuration": () => [periodMs],
    },
    afterSetting: { "set-configuration": restartCallback },
    inputs: {
      tone: {
        field: { type: "uint16", unit: "Hz", range: [[40, 20_000]] },
        apply: (frequencyHz: number) => Object.assign(tone, { frequencyHz }),
      },
    },
  };
}
