import { symbolNames } from "../client/names.ts";
import { DEVICE_NAMES, requireDevice } from "../protocol/catalog.ts";
import { listOperations, listWholeOperations, type Operation } from "../protocol/operation.ts";
import { type Device, type Field, isArrayField, type Scalar } from "../protocol/table.ts";
import { unknownName } from "../protocol/unknown-name.ts";

/** A device type with its operations by the names they have in topics. */
export interface DeviceType {
  readonly table: Device;
  readonly functions: ReadonlyMap<string, Operation>;
  readonly callbacks: ReadonlyMap<string, Operation>;
}

/** A function or callback of one device. */
export interface Target {
  readonly table: Device;
  readonly uid: number;
  readonly operation: Operation;
}

const DEVICES = new Map(DEVICE_NAMES.map((name) => [snakeCase(name), name]));
const loaded = new Map<string, Promise<DeviceType>>();
const symbolTables = new WeakMap<Field, ReadonlyMap<string, Scalar>>();

export function snakeCase(name: string): string {
  return name.replaceAll("-", "_");
}

export function loadDeviceType(topicName: string): Promise<DeviceType> {
  const type = loaded.get(topicName) ?? requireDevice(lookUp("device", topicName, DEVICES)).then(indexOperations);
  loaded.set(topicName, type);
  return type;
}

export function lookUp<T>(what: string, name: string, choices: ReadonlyMap<string, T>): T {
  const found = choices.get(name);
  if (found === undefined) throw unknownName(what, name, choices.keys());
  return found;
}

/** A field's symbols by name. The items of an array have none. */
export function symbolsOf(field: Field): ReadonlyMap<string, Scalar> {
  const known = symbolTables.get(field);
  if (known) return known;
  const names = field.symbols && !isArrayField(field) ? [...symbolNames(field.symbols)] : [];
  const symbols = new Map(names.map(([name, value]) => [snakeCase(name), value]));
  symbolTables.set(field, symbols);
  return symbols;
}

function indexOperations(table: Device): DeviceType {
  const byName = (operations: Operation[]) => new Map(operations.map((each) => [snakeCase(each.name), each]));
  return {
    table,
    functions: byName(listOperations(table.functions).filter(({ name, message }) => name !== message.alias)),
    callbacks: byName(listWholeOperations(table.callbacks)),
  };
}
