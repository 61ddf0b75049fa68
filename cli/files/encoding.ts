import { isUtf8 } from "node:buffer";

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
      chunk = head = Buffer.concat([head, chunk]);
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
