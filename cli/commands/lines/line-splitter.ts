const LF = 0x0a;

/** Room for a stream of 65,535 items, each written as a long escape. */
export const MAX_LINE_BYTES = 2 ** 20;
const HEAD_BYTES = 64;

export interface Line {
  /** Without its LF; of an overlong line, only the start. */
  readonly bytes: Buffer;
  readonly isOverlong: boolean;
}

/** Cuts bytes into lines. An overlong line is reported as soon as it passes the limit, and its rest is dropped. */
export class LineSplitter {
  /** One buffer rather than a list of chunks, whose overhead a sender of single bytes could multiply. */
  private partial: Buffer = Buffer.alloc(0);
  private size = 0;
  private isDropping = false;

  constructor(private readonly maxBytes = MAX_LINE_BYTES) {}

  push(chunk: Buffer): Line[] {
    const lines: Line[] = [];
    for (let start = 0; start < chunk.length; ) {
      const found = chunk.indexOf(LF, start);
      const piece = chunk.subarray(start, found < 0 ? chunk.length : found);
      start += piece.length + 1;
      if (!this.isDropping && this.size + piece.length > this.maxBytes) {
        lines.push({
          bytes: Buffer.from(this.take(piece).subarray(0, Math.min(HEAD_BYTES, this.maxBytes))),
          isOverlong: true,
        });
        this.isDropping = true;
      }
      if (this.isDropping) this.isDropping = found < 0;
      else if (found < 0) this.keep(piece);
      else lines.push({ bytes: this.take(piece), isOverlong: false });
    }
    return lines;
  }

  /** The last line, if the input ended without an LF. */
  end(): Line[] {
    return this.size > 0 ? this.push(Buffer.of(LF)) : [];
  }

  private keep(piece: Buffer): void {
    const size = this.size + piece.length;
    if (size > this.partial.length) this.partial = Buffer.concat([this.partial], Math.min(2 * size, this.maxBytes));
    piece.copy(this.partial, this.size);
    this.size = size;
  }

  private take(piece: Buffer): Buffer {
    if (this.size === 0) return piece;
    const bytes = Buffer.concat([this.partial.subarray(0, this.size), piece]);
    this.partial = Buffer.alloc(0);
    this.size = 0;
    return bytes;
  }
}
