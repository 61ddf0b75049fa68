import type { Hardware, Model } from "../model.ts";

const SPAN_HZ = 20_480;
const FEWEST_BINS = 64;
const NOISE = 2;

/** A microphone that hears one tone at the level of its `decibel` reading. Weighting curves are not applied. */
export function soundPressureLevel(hardware: Hardware): Model {
  const tone = { frequencyHz: 1000 };
  return {
    handlers: {
      "get-spectrum": () => {
        const bins = FEWEST_BINS << (hardware.generic<number[]>("get-configuration")[0] as number);
        const [tenthsOfDb] = hardware.generic<[number]>("get-decibel");
        // The inverse of the documented conversion, dB = 20 log10(x / √2).
        const amplitude = Math.SQRT2 * 10 ** (tenthsOfDb / 200);
        const peak = Math.round((tone.frequencyHz * bins) / SPAN_HZ);
        return [
          Array.from({ length: bins }, (_, bin) =>
            Math.min(0xffff, Math.max(NOISE, Math.round(amplitude / 8 ** Math.abs(bin - peak)))),
          ),
        ];
      },
    },
    inputs: {
      tone: {
        field: { type: "uint16", unit: "Hz", range: [[40, 20_000]] },
        apply: (frequencyHz: number) => Object.assign(tone, { frequencyHz }),
      },
    },
  };
}
