import type { Picture } from "./picture.ts";

/** Floyd and Steinberg's shares of a pixel's error: columns to the right, rows down, weight. */
const SPREAD = [
  [1, 0, 7 / 16],
  [-1, 1, 3 / 16],
  [0, 1, 5 / 16],
  [1, 1, 1 / 16],
] as const;

/**
 * Scales a picture to fit, centres it and dithers it to pixels that are on or off, row by row. Bright parts are on,
 * or with `darkIsOn` dark parts. What is transparent, and the margins, stay off.
 */
export function toBitmap(picture: Picture, width: number, height: number, darkIsOn: boolean): boolean[] {
  const scale = Math.min(width / picture.width, height / picture.height);
  const [columns, rows] = [picture.width, picture.height].map((side) => Math.max(1, Math.round(side * scale))) as [
    number,
    number,
  ];
  const left = (width - columns) >> 1;
  const top = (height - rows) >> 1;
  const errors = new Float32Array(columns * (rows + 1));
  const bitmap: boolean[] = Array(width * height).fill(false);
  for (let y = 0; y < rows; y++) {
    for (let x = 0; x < columns; x++) {
      const wanted =
        coverage(picture, cell(x, columns, picture.width), cell(y, rows, picture.height), darkIsOn) +
        (errors[y * columns + x] as number);
      const isOn = wanted >= 0.5;
      bitmap[(top + y) * width + left + x] = isOn;
      for (const [dx, dy, weight] of SPREAD) {
        if (x + dx >= 0 && x + dx < columns) {
          (errors[(y + dy) * columns + x + dx] as number) += (wanted - Number(isOn)) * weight;
        }
      }
    }
  }
  return bitmap;
}

type Span = readonly [from: number, to: number];

/** The source pixels under one of `count` target pixels; at least one. */
function cell(index: number, count: number, sourceCount: number): Span {
  const from = Math.floor((index * sourceCount) / count);
  return [from, Math.max(from + 1, Math.floor(((index + 1) * sourceCount) / count))];
}

function coverage({ data, width }: Picture, [left, right]: Span, [top, bottom]: Span, darkIsOn: boolean): number {
  let sum = 0;
  for (let y = top; y < bottom; y++) {
    for (let at = 4 * (y * width + left); at < 4 * (y * width + right); at += 4) {
      const luma =
        (0.2126 * (data[at] as number) + 0.7152 * (data[at + 1] as number) + 0.0722 * (data[at + 2] as number)) / 255;
      sum += ((darkIsOn ? 1 - luma : luma) * (data[at + 3] as number)) / 255;
    }
  }
  return sum / ((right - left) * (bottom - top));
}
