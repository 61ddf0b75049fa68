// JSON.parse rounds 64-bit integers, cannot tell 1 from 1.0 and forgets repeated keys. The bindings need all three.
import { isUtf8 } from "node:buffer";
import { MIB } from "../files/read-file.ts";
import { messageOf, quote } from "../protocol/errors.ts";

/** An integer is a `bigint`; a `number` was written with a fraction or an exponent. */
export type Json = null | boolean | string | bigint | number | Json[] | JsonObject;

export class JsonObject {
  constructor(readonly entries: readonly (readonly [string, Json])[] = []) {}

  /** The last of a repeated key wins. */
  get(key: string): Json | undefined {
    return this.entries.findLast(([name]) => name === key)?.[1];
  }
}

/** The longest stream has 65535 items, which fit with room to spare. */
const MAX_PAYLOAD_MIB = 1;
const MAX_DEPTH = 100;
const MAX_DIGITS = 4300;
const BLANK = /[ \t\r\n]*/y;
const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/y;
/** Python reads the last three too. */
const ATOM = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity/y;

/** A message's payload, which is parsed only when its turn has come. */
export interface Payload {
  /** The bytes that it holds on to. */
  readonly size: number;
  /** It comes from the init file or was retained, so it is meant for whenever its device is there. */
  readonly isStanding?: boolean;
  /** Undefined for an empty one. */
  read(): Json | undefined;
}

const NO_PAYLOAD: Payload = { size: 0, read: () => undefined };

export function holdPayload(bytes: Buffer, showsPayload: boolean): Payload {
  const size = bytes.length;
  if (size === 0) return NO_PAYLOAD;
  if (size > MAX_PAYLOAD_MIB * MIB) {
    return refusal(`the payload of ${size} bytes is larger than the limit of ${MAX_PAYLOAD_MIB} MiB`);
  }
  const text = bytes.toString();
  const subject = showsPayload ? `the payload ${quote(text)}` : "the payload";
  if (!isUtf8(bytes)) return refusal(`${subject} is not UTF-8`);
  return {
    size,
    read() {
      try {
        return parseJson(text);
      } catch (error) {
        throw new Error(`${subject} is ${messageOf(error)}`);
      }
    },
  };
}

function refusal(problem: string): Payload {
  return {
    size: 0,
    read() {
      throw new Error(problem);
    },
  };
}

/** Its errors complete "the text is ...", and quote none of it. */
export function parseJson(text: string): Json {
  let at = 0;
  const fail = (wanted: string): never => {
    const lines = text.slice(0, at).split("\n");
    throw new Error(
      `not JSON: expected ${wanted} at line ${lines.length}, column ${(lines.at(-1) as string).length + 1}`,
    );
  };
  const match = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    return pattern.exec(text)?.[0];
  };
  const peek = (): string | undefined => {
    if (text.charCodeAt(at) <= 32) at += (match(BLANK) as string).length;
    return text[at];
  };
  const skip = (char: string): boolean => {
    if (peek() !== char) return false;
    at++;
    return true;
  };

  function readString(): string {
    const token = (peek() === '"' && match(STRING)) || fail("a string in double quotes");
    try {
      const value = JSON.parse(token);
      at += token.length;
      return value;
    } catch {
      return fail("a string without control characters or unknown escapes");
    }
  }

  // `readItem` takes the depth, since a closure for each value of a large payload would be much garbage.
  function readItems<T>(close: string, depth: number, readItem: (depth: number) => T): T[] {
    if (depth >= MAX_DEPTH) throw new Error(`nested deeper than the limit of ${MAX_DEPTH} levels`);
    const items: T[] = [];
    if (skip(close)) return items;
    do items.push(readItem(depth + 1));
    while (skip(","));
    return skip(close) ? items : fail(`',' or '${close}'`);
  }

  function readMember(depth: number): [string, Json] {
    const name = readString();
    return skip(":") ? [name, readValue(depth)] : fail("':'");
  }

  function readValue(depth: number): Json {
    if (skip("[")) return readItems("]", depth, readValue);
    if (skip("{")) return new JsonObject(readItems("}", depth, readMember));
    if (peek() === '"') return readString();
    const token = match(ATOM) ?? fail("a value");
    if (token.length > MAX_DIGITS) fail(`a number of at most ${MAX_DIGITS} digits`);
    at += token.length;
    if (/^-?\d+$/.test(token)) return BigInt(token);
    return /^[tfn]/.test(token) ? JSON.parse(token) : Number(token);
  }

  const value = readValue(0);
  return peek() === undefined ? value : fail("the end");
}
