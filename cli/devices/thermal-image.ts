// Facts of the Thermal Imaging Bricklet's pictures.

export const IMAGE_WIDTH = 80;
export const IMAGE_HEIGHT = 60;
export const TRANSFER = {
  manualContrast: 0,
  manualTemperature: 1,
  callbackContrast: 2,
  callbackTemperature: 3,
} as const;
export const ZERO_CELSIUS_K = 273.15;

/** Raw steps in one kelvin at a resolution setting, given by its number or its symbol. */
export function stepsPerKelvin(resolution: number | string): number {
  return resolution === 0 || resolution === "0-to-6553-kelvin" ? 10 : 100;
}
