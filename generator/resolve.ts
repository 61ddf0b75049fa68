import { listOperations } from "../cli/protocol/operation.ts";
import { ID } from "../cli/protocol/packet.ts";
import type { Device, Field, IntegerType, Message, Stream, Symbols } from "../cli/protocol/table.ts";
import { integerBounds } from "../cli/protocol/wire-types.ts";
import { checkMessage, checkUnique } from "./check-message.ts";
import { withFamilySummaries } from "./family-summaries.ts";
import {
  type DeviceSpec,
  type FieldSpec,
  type MessageSpec,
  type Report,
  STREAM_SUFFIX,
  type SymbolsSpec,
} from "./spec.ts";

/** Turns a spec into the table the commands run on, with its shared sets filled in. */
export function resolveDevice(spec: DeviceSpec, sets: ReadonlyMap<string, Message[]>, report: Report): Device {
  const since = spec.includedSinceFirmware ?? {};
  const included = spec.include.flatMap((name) => {
    if (!sets.has(name)) report("include", `there is no shared/${name}.json`);
    return (sets.get(name) ?? []).map((each) => ({ ...each, sinceFirmware: since[each.name] ?? each.sinceFirmware }));
  });
  for (const name of Object.keys(since)) {
    if (!included.some((each) => each.name === name)) report("includedSinceFirmware", `${name} is not included`);
  }
  const functions = [...resolveMessages(spec.functions, spec.symbols, report), ...included];
  const callbacks = resolveMessages(spec.callbacks, spec.symbols, report);
  if (!functions.some(({ id }) => id === ID.identity)) report("include", "no set brings get-identity");
  checkUnique(
    [...functions, ...callbacks].map(({ name, id }) => [name, id]),
    "id",
    report,
  );
  for (const messages of [functions, callbacks]) {
    checkUnique(
      listOperations(messages).map(({ name, message }) => [message.name, name]),
      "name",
      report,
    );
  }
  const { name, displayName, summary, identifier } = spec;
  const device = withFamilySummaries({ name, displayName, summary, identifier, functions, callbacks });
  for (const each of [...device.functions, ...device.callbacks])
    if (!each.summary) report(each.name, "needs a summary");
  return device;
}

export function resolveMessages(
  specs: readonly MessageSpec[] = [],
  symbols: SymbolsSpec = {},
  report: Report,
): Message[] {
  return specs.map((spec) => {
    const { request: requestSpec = [], response: responseSpec, payload, stream, ...facts } = spec;
    const resolve = (field: FieldSpec): Field => ({ ...field, symbols: resolveSymbols(field.symbols, symbols) });
    const request = requestSpec.map(resolve);
    const response = (responseSpec ?? payload ?? []).map(resolve);
    const isSound = checkMessage(spec, symbols, report);
    return { ...facts, request, response, stream: isSound ? resolveStream(spec, request, response) : undefined };
  });
}

function resolveSymbols(group: string | undefined, symbols: SymbolsSpec): Symbols | undefined {
  if (group === undefined) return undefined;
  const entries = Object.entries(symbols[group] ?? {}).map(([name, value]) => [`${group}-${name}`, value]);
  return { group, values: Object.fromEntries(entries) };
}

function resolveStream({ name, stream }: MessageSpec, request: Field[], response: Field[]): Stream | undefined {
  if (!stream) return undefined;
  const direction = request.some(({ role }) => role === "chunk-data") ? "in" : "out";
  const byRole = new Map((direction === "in" ? request : response).map((field) => [field.role, field]));
  const maxLength = byRole.has("chunk-offset")
    ? (stream.fixedLength ?? Number(integerBounds(byRole.get("length")?.type as IntegerType)[1]))
    : (byRole.get("chunk-data")?.length as number);
  return { name: name.slice(0, -STREAM_SUFFIX.length), direction, maxLength, ...stream };
}
