import { camelCase, resultSymbols, symbolNames } from "../cli/client/names.ts";
import { describeField } from "../cli/grammar/help/describe-field.ts";
import { summaryOf } from "../cli/grammar/help/device-pages.ts";
import { listOperations, type Operation } from "../cli/protocol/operation.ts";
import { type Device, type Field, isArrayField } from "../cli/protocol/table.ts";
import { BANNER } from "./emit-tables.ts";

/** The declarations of every device's functions and callbacks, which the one runtime in cli/client/ serves. */
export function emitTypes(devices: readonly Device[]): string {
  const entries = devices.map((device) => {
    const name = typeNameOf(device);
    return `  /** ${device.displayName}: ${device.summary}. */\n  "${device.name}": { functions: ${name}Functions; callbacks: ${name}Callbacks };\n`;
  });
  const head = `${BANNER}\nimport type { CallOptions } from "../client/api.js";\n\nexport interface Devices {\n${entries.join("")}}\n`;
  return [head, ...devices.flatMap(emitDevice)].join("\n");
}

function typeNameOf({ name }: Device): string {
  return camelCase(`-${name}`);
}

function emitDevice(device: Device): string[] {
  return [
    `export interface ${typeNameOf(device)}Functions {\n${listOperations(device.functions).map(emitFunction).join("")}}\n`,
    `export interface ${typeNameOf(device)}Callbacks {\n${listOperations(device.callbacks).map(emitCallback).join("")}}\n`,
  ];
}

function emitFunction(operation: Operation): string {
  const { name, inputs, outputs, message } = operation;
  const notes = [
    ...inputs.map((field) => `@param ${parameterName(field)} ${describe(field)}`),
    ...(message.sinceFirmware ? [`@since firmware ${message.sinceFirmware}`] : []),
  ];
  const parameters = inputs.map((field) => `${parameterName(field)}: ${inputType(field)}, `).join("");
  const result = outputs.length > 0 ? resultType(outputs, false) : "void";
  return `${comment([`${summaryOf(operation)}.`, ...notes], "  ")}  ${camelCase(name)}(${parameters}callOptions?: CallOptions): Promise<${result}>;\n`;
}

function emitCallback(operation: Operation): string {
  return `${comment([`${summaryOf(operation)}.`], "  ")}  "${operation.name}": ${resultType(operation.outputs, true)};\n`;
}

function parameterName({ name }: Field): string {
  return camelCase(name).replace(
    /^(default|function|in|new|delete|switch|case|class|enum|interface|continue|break)$/,
    "$1_",
  );
}

function resultType(fields: readonly Field[], canBeLost: boolean): string {
  const members = fields.map((field) => {
    const type = outputType(field) + (canBeLost && field.isStream ? " | null" : "");
    return `${comment([describe(field)], "    ")}    ${camelCase(field.name)}: ${type};\n`;
  });
  return fields.length > 0 ? `{\n${members.join("")}  }` : "Record<never, never>";
}

function plainType({ type }: Field): string {
  if (type === "char" || type === "string") return "string";
  return type === "bool" ? "boolean" : type.endsWith("64") ? "bigint" : "number";
}

function inputType(field: Field): string {
  const { symbols, type } = field;
  const plain =
    symbols && type === "char"
      ? Object.values(symbols.values).map((value) => JSON.stringify(value))
      : [plainType(field)];
  const names = symbols ? [...symbolNames(symbols).keys()].map((name) => `"${name}"`) : [];
  const item = [...names, ...plain, ...(type.endsWith("64") ? ["number"] : [])].join(" | ");
  return isArrayField(field) ? `ArrayLike<${item}>` : item;
}

function outputType(field: Field): string {
  const names = resultSymbols(field).map(([name]) => `"${name}"`);
  // A bare `string` would swallow the names.
  const plain = names.length > 0 && field.type === "char" ? "(string & {})" : plainType(field);
  return isArrayField(field) ? `${plain}[]` : [...names, plain].join(" | ");
}

function describe(field: Field): string {
  const text = describeField({ ...field, role: undefined }).join("; ");
  return field.symbols ? text.replaceAll(` ${field.symbols.group}-`, " ") : text;
}

function comment(lines: readonly string[], indent: string): string {
  const safe = lines.map((line) => line.replaceAll("*/", "* /").replaceAll("\0", "\\0"));
  return safe.length > 1
    ? `${indent}/**\n${safe.map((line) => `${indent} * ${line}\n`).join("")}${indent} */\n`
    : `${indent}/** ${safe[0]} */\n`;
}
