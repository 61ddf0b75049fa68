/** A way to put frames on a DMX line. */
export interface Output {
  /** The least time from one send to the next. */
  readonly gapMs: number;
  /** How long it may rest after a frame has been sent `count` times. */
  restMs(count: number): number;
  /** Sends nothing yet. Its failure says what would mend it. */
  open(): Promise<OpenOutput>;
}

export interface OpenOutput {
  /** `isRepeat` says that the frame was sent before. An interface that repeats by itself then only checks that it is there. */
  send(frame: Uint8Array, isRepeat: boolean): Promise<void>;
  close(): Promise<void>;
}

/** The words after an output's commas, each with its value. */
export type OutputOptions = ReadonlyMap<string, string>;

export interface OutputKind {
  /** How it is written, for messages. */
  readonly form: string;
  /** Matches the text before the options, and captures what `create` takes. */
  readonly pattern: RegExp;
  readonly options: readonly string[];
  create(parts: readonly (string | undefined)[], options: OutputOptions): Output;
}

export function padded(frame: Uint8Array, length: number): Buffer {
  return Buffer.concat([frame], Math.max(frame.length, length));
}
