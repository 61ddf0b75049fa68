import { UNIVERSE_SIZE } from "../../../devices/dmx-line.ts";
import { TinkerforgeError } from "../../../protocol/errors.ts";
import type { OflFixture, OflMode } from "./schema.ts";

const MAX_PIXELS = 4096;
export const PIXEL_KEY = "$pixelKey";

interface Pixel {
  readonly key: string;
  /** x, y and z. */
  readonly position: readonly number[];
}

/** The name of each slot of a mode, with its matrix inserts spelled out. */
export function expandMode({ matrix }: OflFixture, mode: OflMode): (string | null)[] {
  let count = 0;
  const countSlots = (more: number): void => {
    count += more;
    if (count > UNIVERSE_SIZE) {
      throw new TinkerforgeError("syntax", `mode ${mode.name} has more than ${UNIVERSE_SIZE} slots`);
    }
  };
  return mode.channels.flatMap((entry) => {
    if (entry === null || typeof entry === "string") {
      countSlots(1);
      return [entry];
    }
    const { repeatFor, channelOrder, templateChannels } = entry;
    const keys = typeof repeatFor === "string" ? keysInOrder(matrix, repeatFor.slice("eachPixel".length)) : repeatFor;
    countSlots(keys.length * templateChannels.length);
    const fill = (template: string | null, key: string): string | null => template?.split(PIXEL_KEY).join(key) ?? null;
    return channelOrder === "perPixel"
      ? keys.flatMap((key) => templateChannels.map((template) => fill(template, key)))
      : templateChannels.flatMap((template) => keys.map((key) => fill(template, key)));
  });
}

/** Everything that a template channel exists for: pixels and groups. */
export function allPixelKeys({ matrix }: OflFixture): Set<string> {
  return new Set([...keysInOrder(matrix, "XYZ"), ...keysInOrder(matrix, "Group")]);
}

/** `order` is `Group`, `ABC`, or the axes with the fastest first. */
function keysInOrder(matrix: OflFixture["matrix"], order: string): string[] {
  if (order === "Group") return Object.keys(matrix?.pixelGroups ?? {});
  const pixels = pixelsOf(matrix);
  if (order === "ABC") return pixels.map(({ key }) => key).sort(new Intl.Collator("en", { numeric: true }).compare);
  const axes = [...order].reverse().map((axis) => "XYZ".indexOf(axis));
  const compare = (a: Pixel, b: Pixel): number =>
    axes.map((axis) => Number(a.position[axis]) - Number(b.position[axis])).find(Boolean) ?? 0;
  return pixels.sort(compare).map(({ key }) => key);
}

function pixelsOf(matrix: OflFixture["matrix"]): Pixel[] {
  const { pixelKeys, pixelCount: size = [0, 0, 0] } = matrix ?? {};
  const [width, height, depth] = size;
  const count = pixelKeys?.flat(2).length ?? width * height * depth;
  if (count > MAX_PIXELS) throw new TinkerforgeError("syntax", `the matrix has more than ${MAX_PIXELS} pixels`);
  if (pixelKeys) {
    return pixelKeys.flatMap((plane, z) =>
      plane.flatMap((row, y) => row.flatMap((key, x) => (key === null ? [] : [{ key, position: [x, y, z] }]))),
    );
  }
  return Array.from({ length: count }, (_, index) => {
    const position = [index % width, Math.floor(index / width) % height, Math.floor(index / width / height)];
    const shown = position.filter((_value, axis) => Number(size[axis]) > 1).map((value) => value + 1);
    return { key: shown.length > 1 ? `(${shown.join(", ")})` : String(index + 1), position };
  });
}
