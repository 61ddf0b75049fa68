import type { Field, Role, Scalar, Stream, Value } from "./table.ts";

/** The offset with which a device says that a fixed-length stream has no data yet. */
export const NO_DATA_OFFSET = 65535;

/** One chunk's place in its stream. */
export interface Chunk {
  readonly offset: number;
  readonly length: number;
  readonly items: readonly Scalar[];
  readonly isLast: boolean;
}

/** Converts between the chunks of one stream, whose fields are `fields`, and its whole values. */
export class StreamLayout {
  readonly chunkSize: number;
  /** Where the array stands among the whole values. */
  readonly wholeIndex: number;
  private readonly lengthIndex: number;
  private readonly offsetIndex: number;
  private readonly dataIndex: number;

  constructor(
    private readonly fields: readonly Field[],
    private readonly stream: Stream,
  ) {
    const indexOf = (role: Role): number => fields.findIndex((field) => field.role === role);
    this.lengthIndex = indexOf("length");
    this.offsetIndex = indexOf("chunk-offset");
    this.dataIndex = indexOf("chunk-data");
    this.chunkSize = fields[this.dataIndex]?.length as number;
    this.wholeIndex = fields.slice(0, this.dataIndex).filter((_, index) => !this.isBookkeeping(index)).length;
  }

  /** The values of each chunk, in order; an empty stream still has one. */
  split(whole: readonly Value[]): Value[][] {
    const items = whole[this.wholeIndex] as readonly Scalar[];
    return Array.from({ length: Math.max(1, Math.ceil(items.length / this.chunkSize)) }, (_, count) => {
      const offset = count * this.chunkSize;
      let next = 0;
      return this.fields.map((_field, index) => {
        if (index === this.lengthIndex) return items.length;
        if (index === this.offsetIndex) return items.length < (this.stream.fixedLength ?? 0) ? NO_DATA_OFFSET : offset;
        const value = whole[next++] as Value;
        return index === this.dataIndex ? items.slice(offset, offset + this.chunkSize) : value;
      });
    });
  }

  locate(values: readonly Value[]): Chunk {
    const items = values[this.dataIndex] as readonly Scalar[];
    const length = this.stream.fixedLength ?? (values[this.lengthIndex] as number);
    if (this.offsetIndex < 0) return { offset: 0, length: Math.min(length, items.length), items, isLast: true };
    const offset = values[this.offsetIndex] as number;
    return { offset, length, items, isLast: offset + this.chunkSize >= length };
  }

  /** The whole values: `items` as the array, the others from the last chunk. */
  join<Items>(lastChunk: readonly Value[], items: Items): (Value | Items)[] {
    return lastChunk
      .map((value, index) => (index === this.dataIndex ? items : value))
      .filter((_, index) => !this.isBookkeeping(index));
  }

  private isBookkeeping(index: number): boolean {
    return index === this.lengthIndex || index === this.offsetIndex;
  }
}

/** Joins chunks that arrive unasked, starting at the next offset 0. */
export class StreamCollector {
  private items: Scalar[] | undefined;

  constructor(private readonly layout: StreamLayout) {}

  /** The whole values once a stream ends, with `null` as the array if a chunk was missed. */
  push(values: readonly Value[]): (Value | null)[] | undefined {
    const chunk = this.layout.locate(values);
    if (this.items === undefined && chunk.offset !== 0) return undefined;
    const items = this.items ?? [];
    this.items = undefined;
    if (chunk.offset !== items.length) return this.layout.join(values, null);
    items.push(...chunk.items);
    if (!chunk.isLast) {
      this.items = items;
      return undefined;
    }
    items.length = chunk.length;
    return this.layout.join(values, items);
  }
}
