export type Colour = readonly [red: number, green: number, blue: number];

/** Temperatures in °C, row by row. */
export interface Thermogram {
  readonly celsius: readonly number[];
  readonly minimum: number;
  readonly maximum: number;
}

/** Black through violet, red and yellow to white: it gets lighter all the way, so it also reads in grey. */
const RAMP: readonly Colour[] = [
  [0, 0, 12],
  [64, 10, 130],
  [176, 32, 128],
  [240, 96, 24],
  [255, 200, 20],
  [255, 255, 240],
];

/** Where a pixel lies between the coldest (0) and the hottest (1). */
export function heatAt({ celsius, minimum, maximum }: Thermogram, index: number): number {
  return maximum > minimum ? ((celsius[index] as number) - minimum) / (maximum - minimum) : 0;
}

export function colourOf(heat: number): Colour {
  const position = heat * (RAMP.length - 1);
  const step = Math.min(Math.floor(position), RAMP.length - 2);
  const from = RAMP[step] as Colour;
  const to = RAMP[step + 1] as Colour;
  return from.map((value, part) =>
    Math.round(value + ((to[part] as number) - value) * (position - step)),
  ) as unknown as Colour;
}

export function labelOf(celsius: number): string {
  return `${celsius.toFixed(1)} °C`;
}
