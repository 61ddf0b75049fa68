import { messageOf } from "../cli/protocol/errors.ts";
import { MAX_PAYLOAD_SIZE } from "../cli/protocol/packet.ts";
import { payloadSize } from "../cli/protocol/payload.ts";
import type { Role, Scalar } from "../cli/protocol/table.ts";
import { fitToWire } from "../cli/protocol/wire-types.ts";
import { type FieldSpec, type MessageSpec, type Report, STREAM_SUFFIX, type SymbolsSpec } from "./spec.ts";

const NEVER_REPEATED = /monoflop|reset|calibrat|flash|save|write|tare/;

/** Reports what the JSON Schema cannot see in one function or callback; true if there was nothing. */
export function checkMessage(spec: MessageSpec, symbols: SymbolsSpec, report: Report): boolean {
  const problems: [string, string][] = streamProblems(spec).map((problem) => ["stream", problem]);
  for (const problem of restoreProblems(spec)) problems.push(["restore", problem]);
  for (const part of ["request", "response", "payload"] as const) {
    const fields = spec[part] ?? [];
    const size = payloadSize(fields);
    if (size > MAX_PAYLOAD_SIZE) problems.push([part, `takes ${size} bytes, but a packet holds ${MAX_PAYLOAD_SIZE}`]);
    const add: Report = (name, problem) => problems.push([`${part}.${name}`, problem]);
    checkUnique(
      fields.map(({ name }) => [name, name]),
      "name",
      add,
    );
    for (const field of fields) checkField(field, symbols, add);
  }
  for (const [place, problem] of problems) report(`${spec.name}.${place}`, problem);
  return problems.length === 0;
}

/** Reports each owner whose key an earlier one has. */
export function checkUnique(entries: [owner: string, key: string | number][], what: string, report: Report): void {
  const owners = new Map<string | number, string>();
  for (const [owner, key] of entries) {
    if (owners.has(key)) report(owner, `duplicate ${what} ${key}, which ${owners.get(key)} has too`);
    else owners.set(key, owner);
  }
}

function checkField(field: FieldSpec, symbols: SymbolsSpec, report: Report): void {
  const { name, type, length, items, symbols: group } = field;
  if (type === "string" && length === undefined) report(name, "a string needs a length");
  if (items && items.length !== length) {
    report(name, `describes ${items.length} items, but its length is ${length ?? 1}`);
  }
  if (group !== undefined && !Object.hasOwn(symbols, group)) report(name, `unknown symbol group ${group}`);
  const expected = type === "bool" ? "boolean" : type === "char" || type === "string" ? "string" : "number";
  const constants: Scalar[] = [field.default ?? [], Object.values(symbols[group ?? ""] ?? {})].flat();
  for (const value of constants) {
    try {
      if (typeof value === expected) fitToWire(type, value);
      else report(name, `${JSON.stringify(value)} is no ${type}`);
    } catch (error) {
      report(name, messageOf(error));
    }
  }
}

function restoreProblems({ name, restore, stream, response = [] }: MessageSpec): string[] {
  if (restore === undefined || restore === "never") return [];
  if (stream) return ["a stream must not be repeated"];
  if (response.length > 0) return ["a function with results must not be repeated"];
  const word = NEVER_REPEATED.exec(name)?.[0];
  return word ? [`a function with "${word}" in its name must not be repeated`] : [];
}

function streamProblems({ name, stream, request = [], response = [], payload = [] }: MessageSpec): string[] {
  const all = [...request, ...response, ...payload];
  const having = (role: Role, fields: readonly FieldSpec[]): FieldSpec[] =>
    fields.filter((field) => field.role === role);
  const [data, ...moreData] = having("chunk-data", all);
  if (!stream) {
    return all.some(({ role }) => role && role !== "device-identifier") ? ["missing, but fields have its roles"] : [];
  }
  if (!data || moreData.length > 0) return ["needs exactly one field with the role chunk-data"];
  const side = request.includes(data) ? request : [...response, ...payload];
  const lengths = having("length", side);
  const offsets = having("chunk-offset", side);
  const written = having("chunk-written", all);
  const counters = [...having("length", all), ...having("chunk-offset", all)];
  const rules: [holds: boolean, problem: string][] = [
    [name.endsWith(STREAM_SUFFIX), `the name of a streamed message ends in ${STREAM_SUFFIX}`],
    [data.length !== undefined && data.type !== "string", `${data.name} must be an array`],
    [lengths.length === (stream.fixedLength ? 0 : 1), "needs either one field with the role length or a fixedLength"],
    [stream.fixedLength ? offsets.length === 1 : offsets.length <= 1, "needs one field with the role chunk-offset"],
    [counters.every((field) => side.includes(field)), `length and offset must travel with ${data.name}`],
    [
      [...counters, ...written].every((field) => /^uint(8|16|32)$/.test(field.type) && !field.length),
      "length, offset and written count must be unsigned integers",
    ],
    [
      written.every((field) => side === request && response.includes(field)),
      "chunk-written belongs in the response to a written chunk",
    ],
  ];
  return rules.filter(([holds]) => !holds).map(([, problem]) => problem);
}
