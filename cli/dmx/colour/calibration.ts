// Additive mixing in CIE 1931 xy. Light is taken to be linear in the DMX value, as it is under pulse-width modulation.

export interface Xy {
  readonly x: number;
  readonly y: number;
}

/** One LED colour at full drive. `strength` is proportional to its X + Y + Z. */
interface Primary extends Xy {
  readonly strength: number;
}

export type Triple<Item = number> = readonly [Item, Item, Item];
export type Calibration = Triple<Primary>;

/** Lets a point on an edge count as inside, despite rounding. */
const EDGE_TOLERANCE = 1e-9;
/** Twice the area of the thinnest triangle that still gives stable results. */
const MIN_DETERMINANT = 1e-4;

/** sRGB's primaries, balanced so that full drive is D65: a guess for a light that nobody has measured. */
export const NOMINAL: Calibration = [
  { x: 0.64, y: 0.33, strength: 0.2126 / 0.33 },
  { x: 0.3, y: 0.6, strength: 0.7152 / 0.6 },
  { x: 0.15, y: 0.06, strength: 0.0722 / 0.06 },
];

export function isDegenerate([red, green, blue]: Calibration): boolean {
  return Math.abs(cross(red, green, blue)) < MIN_DETERMINANT;
}

export function isInGamut(calibration: Calibration, target: Xy): boolean {
  return weights(calibration, target).every((weight) => weight >= -EDGE_TOLERANCE);
}

/** The drive of each primary for a target in gamut, with the largest at 1. */
export function drivesFor(calibration: Calibration, target: Xy): Triple {
  const drives = weights(calibration, target).map(
    (weight, index) => Math.max(0, weight) / (calibration[index] as Primary).strength,
  );
  return drives.map((drive) => drive / Math.max(...drives)) as unknown as Triple;
}

/** The colour that the drives give; undefined for darkness. */
export function mix(calibration: Calibration, drives: readonly number[]): Xy | undefined {
  const sum = (part: (primary: Primary) => number): number =>
    calibration.reduce(
      (total, primary, index) => total + (drives[index] as number) * primary.strength * part(primary),
      0,
    );
  const total = sum(() => 1);
  return total > 0 ? { x: sum(({ x }) => x) / total, y: sum(({ y }) => y) / total } : undefined;
}

/** The point on the gamut's edge that is nearest to the target in xy. */
export function nearestOnEdge([red, green, blue]: Calibration, target: Xy): Xy {
  const distance = ({ x, y }: Xy): number => Math.hypot(x - target.x, y - target.y);
  const candidates = [project(target, red, green), project(target, green, blue), project(target, blue, red)];
  return candidates.reduce((best, each) => (distance(each) < distance(best) ? each : best));
}

/** Barycentric coordinates. */
function weights([red, green, blue]: Calibration, target: Xy): number[] {
  const whole = cross(red, green, blue);
  return [cross(target, green, blue), cross(red, target, blue), cross(red, green, target)].map((part) => part / whole);
}

function cross(a: Xy, b: Xy, c: Xy): number {
  return (b.x - a.x) * (c.y - a.y) - (c.x - a.x) * (b.y - a.y);
}

function project(point: Xy, from: Xy, to: Xy): Xy {
  const dx = to.x - from.x;
  const dy = to.y - from.y;
  const share = Math.min(1, Math.max(0, ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy)));
  return { x: from.x + share * dx, y: from.y + share * dy };
}
