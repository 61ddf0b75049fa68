import type { Field, Message, Stream } from "./table.ts";

/** A function or callback under one of its names. A streamed message gives two: as it is, and whole. */
export interface Operation {
  readonly name: string;
  readonly message: Message;
  /** Set when the operation stands for the whole stream rather than one chunk. */
  readonly stream?: Stream;
  readonly inputs: readonly Field[];
  readonly outputs: readonly Field[];
}

export function findOperation(messages: readonly Message[], name: string): Operation | undefined {
  const message = messages.find((each) => each.name === name || each.alias === name || each.stream?.name === name);
  return message && operationOf(message, name);
}

export function listOperations(messages: readonly Message[]): Operation[] {
  return messages.flatMap((message) =>
    [message.stream?.name, message.name, message.alias].flatMap((name) => (name ? [operationOf(message, name)] : [])),
  );
}

/** Each message once: whole if it is streamed, and never under its alias. */
export function listWholeOperations(messages: readonly Message[]): Operation[] {
  return messages.map((message) => operationOf(message, message.stream?.name ?? message.name));
}

function operationOf(message: Message, name: string): Operation {
  const { stream, request, response } = message;
  if (stream?.name !== name) return { name, message, inputs: request, outputs: response };
  return { name, message, stream, inputs: wholeFields(request, stream), outputs: wholeFields(response, stream) };
}

function wholeFields(fields: readonly Field[], stream: Stream): Field[] {
  return fields.flatMap(({ role, ...field }): Field[] => {
    if (role === "chunk-data") return [{ ...field, name: stream.field, length: stream.maxLength, isStream: true }];
    if (role === "chunk-written") return [{ name: `${stream.field}-written`, type: "uint32" }];
    return role === "length" || role === "chunk-offset" ? [] : [{ ...field, role }];
  });
}
