import { isUtf8 } from "node:buffer";
import { quote } from "../protocol/errors.ts";

export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Tells UTF-16 by its byte-order mark, or by the zero byte in a first character from the Latin alphabet. */
export function detectEncoding([first, second]: Uint8Array): Encoding {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || (first === 0 && second) ? "utf-16be" : "utf-8";
}

/** Reads UTF-8 without its byte-order mark, and whatever in it is not UTF-8 as Windows-1252. */
export function decodeNarrow(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString().replace(/^\ufeff/, "");
  // Without `stream`, some Node releases take this encoding for Latin-1.
  const legacy = (part: Buffer): string => new TextDecoder("windows-1252").decode(part, { stream: true });
  const decodeRun = (run: string): string => {
    const part = Buffer.from(run, "latin1");
    return isUtf8(part) ? part.toString() : legacy(part);
  };
  return bytes
    .toString("latin1")
    .replace(/[\x80-\xff]+/g, decodeRun)
    .replace(/^\ufeff/, "");
}

/** Bytes that Windows-1252 lacks, three special characters in a row, a sign beside a letter, or a sign within a word. */
const NONSENSE = [
  /[\x81\x8d\x8f\x90\x9d]|[\x80-\xff]{3}/,
  /[\x81-\x83\x86-\x89\xa2-\xa9\xac-\xaf\xb1-\xb3\xb5-\xba\xbc-\xbe\xd7\xf7][\xc0-\xff]/,
  /[\xc0-\xff][\x81-\x83\x86-\x89\xa2-\xa9\xac-\xaf\xb1\xb5-\xba\xbc-\xbe\xd7\xf7]/,
  /[a-z][\x82-\x84\x86-\x89\x94\xa2-\xa9\xac\xaf\xb6\xb8\xbc-\xbe][a-z]/i,
];

/** Completes "the file ..." for text that is neither UTF-8 nor likely to be Windows-1252. Undefined for other text. */
export function encodingDoubt(bytes: Buffer): string | undefined {
  if (isUtf8(bytes) || detectEncoding(bytes) !== "utf-8") return undefined;
  const withoutUtf8 = (run: string): string => (isUtf8(Buffer.from(run, "latin1")) ? " " : run);
  const legacy = bytes.toString("latin1").replace(/[\x80-\xff]+/g, withoutUtf8);
  const offset = NONSENSE.map((pattern) => legacy.search(pattern)).find((each) => each >= 0);
  if (offset === undefined) return undefined;
  const [word = ""] = /^\S{1,20}/.exec(decodeNarrow(Buffer.from(legacy.slice(offset, offset + 20), "latin1"))) ?? [];
  return `is not UTF-8, and as Windows-1252 it has ${quote(word)}; if that is wrong, save it as UTF-8`;
}

/**
 * Turns chunks of a text file into chunks with single-byte LF line ends: UTF-16 becomes UTF-8, and CRLF and CR become
 * LF.
 */
export async function* normaliseChunks(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0);
  let wide: InstanceType<typeof TextDecoder> | undefined;
  let endedInCr = false;
  for await (let chunk of chunks) {
    if (head) {
      head = Buffer.concat([head, chunk]);
      chunk = head;
      if (head.length < 2) continue;
      const encoding = detectEncoding(head);
      wide = encoding === "utf-8" ? undefined : new TextDecoder(encoding);
      head = undefined;
    }
    if (wide) chunk = Buffer.from(wide.decode(chunk, { stream: true }));
    if (chunk.length === 0) continue;
    const text = chunk.toString("latin1");
    yield Buffer.from(text.slice(endedInCr && text[0] === "\n" ? 1 : 0).replace(/\r\n?/g, "\n"), "latin1");
    endedInCr = text.endsWith("\r");
  }
  if (head) yield head;
}
