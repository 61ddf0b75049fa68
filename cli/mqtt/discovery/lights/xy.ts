// Between CIE xy and the red, green and blue of a colour picker. Home Assistant and openHAB both convert with the
// "Wide RGB D65" primaries and sRGB's curve, so with the same ones a lamp gets the levels that the user picked.

type Row = readonly [number, number, number];

/** One colour in both notations, as a state tells it. `r`, `g` and `b` go from 0 to 255. */
export type RgbColor = Readonly<Record<"r" | "g" | "b" | "x" | "y", number>>;

const TO_XYZ: readonly Row[] = [
  [0.664511, 0.154324, 0.162028],
  [0.283881, 0.668433, 0.047685],
  [0.000088, 0.07231, 0.986039],
];
const FROM_XYZ: readonly Row[] = [
  [1.656492, -0.354851, -0.255038],
  [-0.707196, 1.655397, 0.036152],
  [0.051713, -0.121364, 1.01153],
];
/** Home Assistant rounds xy to three places, which would put a trace of red into pure blue, and a tint into white. */
const ROUNDING_NOISE = { dark: 0.002, full: 0.99 };

export function colorOf(r: number, g: number, b: number): RgbColor {
  const linear = [r, g, b].map((level) => toLinear(level / 255));
  const [x = 0, y = 0, z = 0] = multiply(TO_XYZ, linear);
  const sum = x + y + z;
  const share = (part: number): number => Number((sum > 0 ? part / sum : 1 / 3).toFixed(4));
  return { r, g, b, x: share(x), y: share(y) };
}

/** At full brightness. */
export function colorAt(x: number, y: number): RgbColor {
  const linear = multiply(FROM_XYZ, [x, y, 1 - x - y]);
  const shares = linear.map((part) => withoutNoise(part / Math.max(...linear)));
  const [r = 0, g = 0, b = 0] = shares.map((share) => Math.round(255 * fromLinear(share)));
  return { r, g, b, x, y };
}

function withoutNoise(share: number): number {
  if (share < ROUNDING_NOISE.dark) return 0;
  return share > ROUNDING_NOISE.full ? 1 : share;
}

function multiply(matrix: readonly Row[], vector: readonly number[]): number[] {
  return matrix.map((row) => row.reduce((sum, factor, index) => sum + factor * (vector[index] as number), 0));
}

function toLinear(share: number): number {
  return share > 0.04045 ? ((share + 0.055) / 1.055) ** 2.4 : share / 12.92;
}

function fromLinear(share: number): number {
  return share > 0.0031308 ? 1.055 * share ** (1 / 2.4) - 0.055 : share * 12.92;
}
