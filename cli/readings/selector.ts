import { DEVICE_NAMES } from "../protocol/catalog.ts";
import { quote, TinkerforgeError } from "../protocol/errors.ts";
import { encodeUid, tryDecodeUid } from "../protocol/uid.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import { allReadings, isReadingId } from "./catalog.ts";

/** No UID that a device reports is longer, unless it is a 64-bit one of an old Brick. */
const MAX_UID_LENGTH = 6;

/** Which readings are wanted. A part that is undefined fits all. */
export interface Selector {
  /** As it was typed, without the new name. */
  readonly text: string;
  readonly uid?: string;
  readonly type?: string;
  readonly id?: string;
  readonly newName?: string;
}

export const EVERYTHING: Selector = { text: "" };

/** Reads `[name=][<uid>|<type>][.<reading>]`. No selector at all stands for everything. */
export function parseSelectors(words: readonly string[]): Selector[] {
  const selectors = words.map(parseSelector);
  const names = selectors.flatMap(({ newName }) => newName ?? []);
  const repeated = names.find((name, index) => names.indexOf(name) !== index);
  if (repeated !== undefined) throw sameName(repeated);
  return selectors.length > 0 ? selectors : [EVERYTHING];
}

export function sameName(name: string): TinkerforgeError {
  return new TinkerforgeError("syntax", `two readings are named ${quote(name)}`);
}

function parseSelector(word: string): Selector {
  const equals = word.lastIndexOf("=");
  const newName = equals < 0 ? undefined : checkName(word.slice(0, equals));
  const text = word.slice(equals + 1);
  const [device = "", reading] = text.split(/\.(.*)/s);
  if (text === "" || reading === "") {
    throw new TinkerforgeError(
      "syntax",
      `${quote(word)} is no selector; give a UID, a device type, <uid>.<reading> or .<reading>`,
    );
  }
  const id = reading?.toLowerCase().replaceAll("_", "-");
  if (id !== undefined && !isReadingId(id)) throw unknownName("reading", id, readingIds(), "'read' lists them all");
  return { text, ...parseDevice(device), id, newName };
}

function checkName(name: string): string {
  if (name === "timestamp")
    throw new TinkerforgeError("syntax", "the name 'timestamp' is kept for the time of a round");
  if (name !== "" && !/[=\p{Cc}]/u.test(name)) return name;
  throw new TinkerforgeError("syntax", `${quote(name)} cannot be a name: it is empty, or has = or a control character`);
}

function parseDevice(text: string): Pick<Selector, "uid" | "type"> {
  if (text === "") return {};
  const type = text.toLowerCase().replaceAll("_", "-");
  if (DEVICE_NAMES.includes(type)) return { type };
  const uid = tryDecodeUid(text);
  // Many words are valid UIDs, but someone who types `humidity` has forgotten the dot.
  const isWord = text.length > MAX_UID_LENGTH && /^[A-Z]?[a-z]+$/.test(text);
  if (uid !== undefined && !isWord) return { uid: encodeUid(uid) };
  const names = [...readingIds().map((id) => `.${id}`), ...DEVICE_NAMES];
  throw unknownName("UID or device type", text, names, "'enumerate' shows the connected devices");
}

function readingIds(): string[] {
  const fixed = allReadings().filter(({ channelsFrom }) => !channelsFrom);
  return [...new Set(fixed.map(({ id }) => id)), "firmware", "chip-temperature"];
}
