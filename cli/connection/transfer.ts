import { TinkerforgeError } from "../protocol/errors.ts";
import type { Operation } from "../protocol/operation.ts";
import { MAX_SEQUENCE } from "../protocol/packet.ts";
import { NO_DATA_OFFSET, StreamLayout } from "../protocol/stream.ts";
import type { Message, Scalar, Stream, Value } from "../protocol/table.ts";
import { encodeUid } from "../protocol/uid.ts";
import { interrupted, type WaitOptions } from "./deadline.ts";
import { WaitingLine } from "./waiting-line.ts";

type Exchange = (inputs: readonly Value[]) => Promise<Value[]>;

/**
 * Which chunks are sent without waiting for the answer to the last.
 * - `all`: as many as possible.
 * - `after-first`: those of a write once its first is accepted, so nothing is sent that the Shell bindings would not.
 * - `none`: nothing follows a refused chunk, as in the MQTT bindings.
 */
export type Pipelining = "all" | "after-first" | "none";

export interface StreamPeer {
  readonly port: number;
  readonly uid: number;
  readonly waitOptions: WaitOptions;
  readonly pipelining: Pipelining;
  readonly exchange: Exchange;
}

/** Who waits for each busy device. It spans connections, since two with different secrets can reach one device. */
const lines = new Map<string, WaitingLine>();

/** Runs a streamed operation, whole or one chunk of it, while no other stream of this process uses the device. */
export async function transfer(
  peer: StreamPeer,
  { message, stream }: Operation,
  inputs: readonly Value[],
): Promise<Value[]> {
  const subject = `device ${encodeUid(peer.uid)} on port ${peer.port}`;
  const line = lines.get(subject) ?? new WaitingLine(() => subject);
  if (lines.has(subject)) await new Promise<void>((start, fail) => line.join(peer.waitOptions, start, fail));
  else lines.set(subject, line);
  const exchange: Exchange = async (values) => {
    const outputs = await peer.exchange(values);
    line.answers++;
    return outputs;
  };
  try {
    // This is the last moment to stop: a stream that has begun is finished.
    if (peer.waitOptions.signal?.aborted) throw interrupted();
    if (!stream) return await exchange(inputs);
    return await (stream.direction === "in" ? writeStream : readStream)({ ...peer, exchange }, message, stream, inputs);
  } finally {
    if (!line.startNext()) lines.delete(subject);
  }
}

/** A device runs its requests in order, so the next need not wait for the answer to the last. */
async function pipeline(exchange: Exchange, requests: readonly (readonly Value[])[]): Promise<Value[][]> {
  const answers: Promise<Value[]>[] = [];
  try {
    for (const request of requests) {
      if (answers.length >= MAX_SEQUENCE) await answers.at(-MAX_SEQUENCE);
      const answer = exchange(request);
      answer.catch(() => {});
      answers.push(answer);
    }
  } finally {
    // The device's turn ends only when nothing is on its way.
    await Promise.allSettled(answers);
  }
  return Promise.all(answers);
}

async function writeStream(
  { exchange, pipelining }: StreamPeer,
  message: Message,
  stream: Stream,
  inputs: readonly Value[],
): Promise<Value[]> {
  const layout = new StreamLayout(message.request, stream);
  const chunks = layout.split(inputs);
  const writtenIndex = message.response.findIndex(({ role }) => role === "chunk-written");
  if (writtenIndex < 0 && pipelining !== "none") {
    const first = await pipeline(exchange, chunks.splice(0, pipelining === "all" ? Infinity : 1));
    return [...first, ...(await pipeline(exchange, chunks))].at(-1) as Value[];
  }
  // A chunk sent after a short write would leave a hole in the data.
  let outputs: Value[] = [];
  let total = 0;
  for (const chunk of chunks) {
    outputs = await exchange(chunk);
    if (writtenIndex < 0) continue;
    const written = outputs[writtenIndex] as number;
    total += written;
    outputs[writtenIndex] = total;
    if (written < layout.chunkSize) break;
  }
  return outputs;
}

async function readStream(
  { exchange, pipelining }: StreamPeer,
  message: Message,
  stream: Stream,
  inputs: readonly Value[],
): Promise<Value[]> {
  const layout = new StreamLayout(message.response, stream);
  const items: Scalar[] = [];
  let ahead: Value[][] = [];
  for (;;) {
    const values = ahead.shift() ?? (await exchange(inputs));
    let chunk = layout.locate(values);
    if (stream.fixedLength && items.length === 0 && chunk.offset === NO_DATA_OFFSET) return layout.join(values, []);
    if (chunk.offset !== items.length) {
      chunk = layout.locate(ahead.at(-1) ?? values);
      // Reading on to the end leaves the device at the start for the next reader. The count bounds a faulty one.
      for (let left = stream.maxLength / layout.chunkSize; !chunk.isLast && left > 0; left--) {
        chunk = layout.locate(await exchange(inputs));
      }
      throw new TinkerforgeError(
        "streamOutOfSync",
        `${stream.name} is out of sync, perhaps because another client reads too; try again`,
      );
    }
    items.push(...chunk.items);
    if (chunk.isLast) return layout.join(values, items.slice(0, chunk.length));
    if (pipelining === "all" && chunk.offset === 0) {
      ahead = await pipeline(exchange, Array(Math.ceil(chunk.length / layout.chunkSize) - 1).fill(inputs));
    }
  }
}
