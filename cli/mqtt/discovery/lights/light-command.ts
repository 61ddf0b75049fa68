import { quote, TinkerforgeError } from "../../../protocol/errors.ts";
import { colorAt, colorOf, type RgbColor } from "./xy.ts";

const MAX_TRANSITION_S = 6553;

/** In the terms of Home Assistant's JSON lights, whose temperatures are in mireds. */
export type Colour = { readonly color: RgbColor } | { readonly color_temp: number };

export interface LightCommand {
  readonly isOn: boolean;
  /** From 1 to 255. */
  readonly brightness?: number;
  readonly colour?: Colour;
  readonly fadeMs: number;
}

/** Keys that it does not know are ignored, `flash` and `effect` among them. */
export function parseLightCommand(payload: string): LightCommand {
  const { state, brightness, color, color_temp, transition = 0 } = parseObject(payload);
  const word = typeof state === "string" && state.toUpperCase();
  if (word !== "ON" && word !== "OFF") throw new TinkerforgeError("syntax", "state must be ON or OFF");
  const level = brightness === undefined ? undefined : Math.round(numberIn("brightness", brightness, 0, 255));
  const fadeMs = 1000 * numberIn("transition", transition, 0, MAX_TRANSITION_S);
  const rgb = color === undefined ? undefined : parseColor(Object(color));
  if (word === "OFF" || level === 0 || (rgb && rgb.r + rgb.g + rgb.b === 0)) return { isOn: false, fadeMs };
  const white =
    color_temp === undefined ? undefined : { color_temp: numberIn("color_temp, in mireds,", color_temp, 40, 1000) };
  return { isOn: true, brightness: level, colour: rgb ? { color: rgb } : white, fadeMs };
}

/** Home Assistant and openHAB send x and y. A script may send r, g and b. */
function parseColor(color: Record<string, unknown>): RgbColor {
  if ("x" in color && !("r" in color)) {
    return colorAt(numberIn("color.x", color.x, 0, 1), numberIn("color.y", color.y, 0, 1));
  }
  const part = (key: string): number => Math.round(numberIn(`color.${key}`, color[key], 0, 255));
  return colorOf(part("r"), part("g"), part("b"));
}

function parseObject(payload: string): Record<string, unknown> {
  try {
    return Object(JSON.parse(payload));
  } catch (cause) {
    throw new TinkerforgeError("syntax", `${quote(payload)} is not JSON, such as {"state": "ON"}`, { cause });
  }
}

function numberIn(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === "number" && value >= min && value <= max) return value;
  throw new TinkerforgeError("syntax", `${name} must be a number from ${min} to ${max}`);
}
