import { TinkerforgeError } from "../protocol/errors.ts";
import type { Scalar } from "../protocol/table.ts";
import { type FormatSpec, formatInteger, formatReal, paddingFor, parseFormatSpec } from "./format-spec.ts";
import { escapeText } from "./python-text.ts";
import type { Piece } from "./script.ts";
import type { Placeholder, Template } from "./template.ts";

/** A separator that means nothing to the shell can travel with the text it joins. */
const INERT = /^[\w,.:+=/@%-]*$/;

/** A value as Python's `str.format` gets it in the Shell bindings: symbols and lone booleans are strings by then. */
export type Subject =
  | { readonly kind: "string"; readonly text: string; readonly isFromDevice: boolean }
  | { readonly kind: "number"; readonly text: string; readonly number: Scalar; readonly isFloat: boolean }
  | { readonly kind: "tuple"; readonly length: number; at(index: number): Subject }
  | { readonly kind: "none"; readonly text: "None" }
  /** A reading without a value, which is empty in any format. */
  | { readonly kind: "unknown"; readonly text: "" };

/** Fills in one record. Text from the device is marked as such; everything else is shell source. */
export function fillTemplate(template: Template, subjects: readonly Subject[], itemSeparator: string): Piece[] {
  return template.flatMap((part) => {
    if (typeof part === "string") return [part];
    if (!part.spec || "source" in part.spec) return fill(part, part.spec, subjects, itemSeparator);
    const inner = fillTemplate(part.spec, subjects, itemSeparator);
    const source = inner.map(textOf).join("");
    const pieces = fill(part, source === "" ? undefined : parseFormatSpec(source), subjects, itemSeparator);
    // The device may have chosen the fill character.
    return inner.some(isDeviceText) ? [{ text: pieces.map(textOf).join("") }] : pieces;
  });
}

const isDeviceText = (piece: Piece): boolean => typeof piece !== "string";
const textOf = (piece: Piece): string => (typeof piece === "string" ? piece : piece.text);

function fill(
  place: Placeholder,
  spec: FormatSpec | undefined,
  subjects: readonly Subject[],
  itemSeparator: string,
): Piece[] {
  const subject = place.indexes.reduce(
    (whole, index) => partOf(whole, index, place),
    subjects[place.fieldIndex] as Subject,
  );
  if (subject.kind === "unknown") return [""];
  const { conversion } = place;
  if (spec && !conversion && subject.kind !== "string") return [formatNumber(subject, spec, place)];
  const pieces = conversion === "r" || conversion === "a" ? repr(subject, conversion) : str(subject, itemSeparator);
  return spec ? layOut(pieces, spec) : pieces;
}

function partOf(whole: Subject, index: number, { name }: Placeholder): Subject {
  if (whole.kind === "tuple" && index < whole.length) return whole.at(index);
  if (whole.kind === "string" && index < whole.text.length) return { ...whole, text: whole.text.charAt(index) };
  const count = whole.kind === "tuple" ? whole.length : whole.kind === "string" ? whole.text.length : 0;
  throw new TinkerforgeError("other", `{${name}[${index}]} does not exist: ${name} has ${count} items`);
}

function formatNumber(subject: Subject, spec: FormatSpec, { name }: Placeholder): Piece {
  if (subject.kind !== "number") {
    throw new TinkerforgeError("other", `a format needs one item of ${name}, such as {${name}[0]:${spec.source}}`);
  }
  const { number, isFloat } = subject;
  const text = isFloat ? formatReal(number as number, spec) : formatInteger(BigInt(number), spec);
  return spec.type === "c" ? { text } : text;
}

function str(subject: Subject, itemSeparator: string): Piece[] {
  if (subject.kind !== "tuple")
    return [subject.kind === "string" && subject.isFromDevice ? { text: subject.text } : subject.text];
  const items = itemsOf(subject).flatMap((item) => str(item, itemSeparator));
  if (!items.some(isDeviceText)) return [items.join(itemSeparator)];
  if (INERT.test(itemSeparator)) return [{ text: items.map(textOf).join(itemSeparator) }];
  return items.flatMap((item, index) => (index > 0 ? [itemSeparator, item] : [item]));
}

/** Python's spelling. Its quotes are source, since scripts use them as the shell's. */
function repr(subject: Subject, conversion: "r" | "a"): Piece[] {
  if (subject.kind === "tuple") {
    const items = itemsOf(subject).flatMap((item, index) => [index > 0 ? ", " : "", ...repr(item, conversion)]);
    return ["(", ...items, subject.length === 1 ? ",)" : ")"];
  }
  if (subject.kind !== "string") return [subject.text];
  const mark = subject.text.includes("'") && !subject.text.includes('"') ? '"' : "'";
  const text = escapeText(subject.text, conversion === "r" ? /[\\\0-\x1f\x7f-\xa0\xad]/g : undefined).replaceAll(
    mark,
    `\\${mark}`,
  );
  return [mark, subject.isFromDevice ? { text } : text, mark];
}

function itemsOf(tuple: Subject & { kind: "tuple" }): Subject[] {
  return Array.from({ length: tuple.length }, (_, index) => tuple.at(index));
}

/** Cuts to the precision and pads. The padding is the user's own, so it is source, like their separator. */
function layOut(pieces: readonly Piece[], spec: FormatSpec): Piece[] {
  let room = spec.precision ?? Infinity;
  const shown = pieces.flatMap((piece, index): Piece[] => {
    if (room === 0 && index > 0) return [];
    const characters = [...textOf(piece)].slice(0, room);
    room -= characters.length;
    return [isDeviceText(piece) ? { text: characters.join("") } : characters.join("")];
  });
  const [before, after] = paddingFor(shown.map(textOf).join(""), spec);
  return [before, ...shown, after];
}
