import type { Operation } from "../../protocol/operation.ts";
import { StreamCollector, StreamLayout } from "../../protocol/stream.ts";
import type { Stream, Value } from "../../protocol/table.ts";
import { initialValue } from "./values.ts";

type Serve = (values: readonly Value[]) => Value[];

/** Serves a stream chunk by chunk on top of `serveWhole`. Like firmware, it keeps one position for all clients. */
export function chunkServer(whole: Operation, serveWhole: Serve): Serve {
  return whole.stream?.direction === "in" ? receiver(whole, whole.stream, serveWhole) : sender(whole, serveWhole);
}

function receiver({ message }: Operation, stream: Stream, serveWhole: Serve): Serve {
  const layout = new StreamLayout(message.request, stream);
  let collector = new StreamCollector(layout);
  return (values) => {
    const { offset, length } = layout.locate(values);
    if (offset === 0) collector = new StreamCollector(layout);
    const inputs = collector.push(values);
    const outputs = inputs && !inputs.includes(null) ? serveWhole(inputs as Value[]) : [];
    const written = Math.max(0, Math.min(layout.chunkSize, length - offset));
    return message.response.map((field, index) =>
      field.role === "chunk-written" ? written : (outputs[index] ?? initialValue(field)),
    );
  };
}

function sender({ message }: Operation, serveWhole: Serve): Serve {
  const layout = new StreamLayout(message.response, message.stream as Stream);
  let chunks: Value[][] = [];
  return (values) => {
    if (chunks.length === 0) chunks = layout.split(serveWhole(values));
    return chunks.shift() as Value[];
  };
}
