import { TinkerforgeError } from "../protocol/errors.ts";
import type { Operation } from "../protocol/operation.ts";
import { NO_DATA_OFFSET, StreamLayout } from "../protocol/stream.ts";
import type { Message, Scalar, Stream, Value } from "../protocol/table.ts";
import { encodeUid } from "../protocol/uid.ts";
import type { Patience } from "./deadline.ts";
import { takeTurn } from "./turns.ts";

/** Sends one chunk's request and resolves to its response. */
type Exchange = (values: readonly Value[]) => Promise<Value[]>;

export interface StreamPeer {
  readonly port: number;
  readonly uid: number;
  readonly patience: Patience;
  readonly exchange: Exchange;
}

/** Runs a streamed operation, whole or one chunk of it, while no other stream of this process uses the device. */
export function transfer(peer: StreamPeer, { message, stream }: Operation, inputs: readonly Value[]): Promise<Value[]> {
  return takeTurn(`device ${encodeUid(peer.uid)} on port ${peer.port}`, peer.patience, (onProgress) => {
    const exchange: Exchange = (values) => peer.exchange(values).finally(onProgress);
    if (!stream) return exchange(inputs);
    return (stream.direction === "in" ? writeStream : readStream)(exchange, message, stream, inputs);
  });
}

async function writeStream(
  exchange: Exchange,
  message: Message,
  stream: Stream,
  inputs: readonly Value[],
): Promise<Value[]> {
  const layout = new StreamLayout(message.request, stream);
  const writtenIndex = message.response.findIndex(({ role }) => role === "chunk-written");
  let outputs: Value[] = [];
  let total = 0;
  for (const chunk of layout.split(inputs)) {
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
  exchange: Exchange,
  message: Message,
  stream: Stream,
  inputs: readonly Value[],
): Promise<Value[]> {
  const layout = new StreamLayout(message.response, stream);
  const items: Scalar[] = [];
  for (;;) {
    const values = await exchange(inputs);
    let chunk = layout.locate(values);
    if (stream.fixedLength && items.length === 0 && chunk.offset === NO_DATA_OFFSET) return layout.join(values, []);
    if (chunk.offset !== items.length) {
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
  }
}
