// The forms that the other commands have too: key=value lines and JSON.
import { printable } from "../../protocol/errors.ts";
import type { Settings } from "../../session/settings.ts";
import { type Round, type Sample, textOf, unitOf } from "../round.ts";

/** Turns each round into text that ends in a newline, or is empty. */
export type Formatter = (round: Round) => string;

export function keyValueFormatter({ units, groupSeparator }: Settings, hasTimestamp: boolean): Formatter {
  let separator = "";
  return ({ samples, time }) => {
    const lines = samples.map((sample) => {
      const unit = units && sample.value !== undefined ? unitOf(sample) : "";
      return `${sample.key}=${printable(textOf(sample))}${unit && ` ${unit}`}\n`;
    });
    if (lines.length === 0) return "";
    if (hasTimestamp) lines.push(`timestamp=${time.toISOString()}\n`);
    const text = separator + lines.join("");
    separator = lines.length > 1 ? groupSeparator : "";
    return text;
  };
}

export function jsonFormatter({ units }: Settings, hasTimestamp: boolean): Formatter {
  const jsonOf = (sample: Sample): unknown => {
    // Most JSON readers would round a 64-bit integer.
    const value = typeof sample.value === "bigint" ? String(sample.value) : (sample.value ?? null);
    return units && unitOf(sample) ? { value, unit: unitOf(sample) } : value;
  };
  return ({ samples, time }) => {
    const entries = samples.map((sample) => [sample.key, jsonOf(sample)]);
    if (hasTimestamp) entries.push(["timestamp", time.toISOString()]);
    return `${JSON.stringify(Object.fromEntries(entries))}\n`;
  };
}
