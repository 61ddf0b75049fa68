import { TinkerforgeError } from "../protocol/errors.ts";
import type { Operation } from "../protocol/operation.ts";
import { MAX_SEQUENCE } from "../protocol/packet.ts";
import { NO_DATA_OFFSET, StreamLayout } from "../protocol/stream.ts";
import type { Message, Scalar, Stream, Value } from "../protocol/table.ts";
import { encodeUid } from "../protocol/uid.ts";
import type { Patience } from "./deadline.ts";
import { takeTurn } from "./turns.ts";

type Exchange = (inputs: readonly Value[]) => Promise<Value[]>;

export interface StreamPeer {
  readonly port: number;
  readonly uid: number;
  readonly patience: Patience;
  /** Sends nothing that the Shell bindings would not: a refused write ends at its first chunk, a read at a gap. */
  readonly isCautious: boolean;
  /** Writes a chunk only when the last is answered, so nothing follows a refused one. */
  readonly isLockstep: boolean;
  readonly exchange: Exchange;
}

/** Runs a streamed operation, whole or one chunk of it, while no other stream of this process uses the device. */
export function transfer(peer: StreamPeer, { message, stream }: Operation, inputs: readonly Value[]): Promise<Value[]> {
  return takeTurn(`device ${encodeUid(peer.uid)} on port ${peer.port}`, peer.patience, (onProgress) => {
    const exchange: Exchange = (values) => peer.exchange(values).finally(onProgress);
    if (!stream) return exchange(inputs);
    return (stream.direction === "in" ? writeStream : readStream)({ ...peer, exchange }, message, stream, inputs);
  });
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
  { exchange, isCautious, isLockstep }: StreamPeer,
  message: Message,
  stream: Stream,
  inputs: readonly Value[],
): Promise<Value[]> {
  const layout = new StreamLayout(message.request, stream);
  const chunks = layout.split(inputs);
  const writtenIndex = message.response.findIndex(({ role }) => role === "chunk-written");
  if (writtenIndex < 0 && !isLockstep) {
    const first = await pipeline(exchange, chunks.splice(0, isCautious ? 1 : Infinity));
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
  { exchange, isCautious }: StreamPeer,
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
    if (!isCautious && chunk.offset === 0) {
      ahead = await pipeline(exchange, Array(Math.ceil(chunk.length / layout.chunkSize) - 1).fill(inputs));
    }
  }
}
