import type { Hardware, Model } from "../model.ts";

/** The types that give the amplified voltage in place of a temperature. */
const GAINS: Readonly<Record<number, number>> = { 8: 8, 9: 32 };
const VOLTS_PER_KELVIN = 41e-6;
const COLD_JUNCTION_C = 23;

/**
 * Firmware 2.0.2 with a type K probe. Its faults and their callback are generic: a scenario sets `open-circuit` or
 * `over-under`.
 */
export function thermocoupleV2(hardware: Hardware): Model {
  const measure = (): number => {
    const [centidegrees] = hardware.generic<[number]>("get-temperature");
    const gain = GAINS[hardware.generic<number[]>("get-configuration")[1] as number];
    const volts = (centidegrees / 100 - COLD_JUNCTION_C) * VOLTS_PER_KELVIN;
    return gain ? Math.round(gain * 1.6 * 2 ** 17 * volts) : centidegrees;
  };
  let reading = measure();
  /** While the circuit is open, the last reading stays. */
  const refresh = (): number => {
    const [, isOpen] = hardware.generic<boolean[]>("get-error-state");
    if (!isOpen) reading = measure();
    return reading;
  };
  return {
    handlers: { "get-temperature": () => [refresh()] },
    afterSetting: { "set-configuration": refresh },
    // The generic reading holds the value.
    inputs: {
      temperature: {
        field: { type: "int32", unit: "°C", scale: [1, 100], range: [[-21_000, 180_000]] },
        apply: refresh,
      },
    },
    twin(answers): Record<string, number> {
      const [temperature] = answers<[number]>("get-temperature") ?? [];
      const [, type = 0] = answers<number[]>("get-configuration") ?? [];
      return temperature === undefined || GAINS[type] ? {} : { temperature };
    },
  };
}
