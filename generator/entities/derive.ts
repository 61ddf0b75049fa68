import { DISPLAYS, type Display } from "../../cli/devices/displays.ts";
import type { TextLine } from "../../cli/devices/entity.ts";
import type { Device, Field, Message } from "../../cli/protocol/table.ts";
import type { EntitySpec } from "../spec.ts";

/**
 * The sensors that need no statement: from each basic getter that no setter mirrors, the numbers that have a unit, or
 * all numbers if the device can report them periodically. Such a getter samples something and consumes nothing.
 */
export function deriveSensors({ functions }: Device): EntitySpec[] {
  const has = (name: string): boolean => functions.some((each) => each.name === name);
  return functions.flatMap((getter) => {
    const subject = /^get-(?!all-)(.+)/.exec(getter.name)?.[1];
    const inputs = inputsOf(getter);
    if (!subject || !inputs || getter.section !== "basic" || getter.stream || has(`set-${subject}`)) return [];
    const isPeriodic = has(`set-${subject}-callback-period`) || has(`set-${subject}-callback-configuration`);
    return getter.response
      .filter((field) => isNumber(field) && (field.unit ? field.unit !== "s" : isPeriodic))
      .map((field) => ({
        platform: "sensor",
        name: nameOf(subject, field, getter) + (inputs.channels ? " $n" : ""),
        read: [getter.name, ...inputs.values],
        field: field.name,
        channels: inputs.channels,
      }));
  });
}

export function deriveTextLines({ name }: Device): TextLine[] {
  const length = (DISPLAYS as Record<string, Display>)[name]?.lines ?? 0;
  return Array.from({ length }, (_, line) => ({ platform: "text", id: `line-${line}`, name: `Line ${line}`, line }));
}

/** Undefined for a getter whose arguments cannot be guessed. */
function inputsOf({ request }: Message): { values: string[]; channels?: [number, number] } | undefined {
  if (request.length === 0) return { values: [] };
  const [{ name, range }] = request as [Field];
  if (request.length > 1 || !/^(channel|sensor)$/.test(name) || typeof range !== "object") return undefined;
  return { values: ["$n"], channels: range[0] as [number, number] };
}

function isNumber({ type, length, symbols, scale }: Field): boolean {
  return /int|float/.test(type) && length === undefined && !symbols && scale !== "dynamic";
}

function nameOf(subject: string, { name }: Field, { response }: Message): string {
  const words = response.length === 1 ? subject : name.length === 1 ? `${subject}-${name}` : name;
  return words.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());
}
