import { type Call, CHANNEL, type Entity, type Probe, UNCHANGED } from "../../cli/devices/entity.ts";
import { messageOf } from "../../cli/protocol/errors.ts";
import { findOperation, type Operation } from "../../cli/protocol/operation.ts";
import type { Device, Field } from "../../cli/protocol/table.ts";
import { checkUnique } from "../check-message.ts";
import type { DeviceSpec, EntitySpec, ProbeSpec, Report } from "../spec.ts";
import { deriveSensors, deriveTextLines } from "./derive.ts";
import { measureOf } from "./measures.ts";

const GETTER = /^(get|is)-/;
const NEVER_OFFERED = /reset|calibrat|firmware|bootloader|flash|erase|format|tare|write-uid|callback|interrupt/;

/** The stated entities of a device, and the derived ones whose value no statement reads or leaves out. */
export function resolveEntities(
  device: Device,
  { entities = [], notEntities = [] }: DeviceSpec,
  report: Report,
): Entity[] {
  for (const name of notEntities) {
    if (!findOperation(device.functions, name)) report("notEntities", `there is no function ${name}`);
  }
  const derived = deriveSensors(device).filter(
    ({ read, field }) =>
      !notEntities.includes(read?.[0] ?? "") &&
      !entities.some((stated) => stated.read?.[0] === read?.[0] && (stated.field ?? field) === field),
  );
  const resolved = [...derived, ...entities].flatMap((spec) => {
    try {
      return channelsOf(spec).map((channel) => resolveEntity(device, spec, channel));
    } catch (error) {
      report(`entity ${spec.name}`, messageOf(error));
      return [];
    }
  });
  const all = [...resolved, ...deriveTextLines(device)];
  checkUnique(
    all.map(({ name, id }) => [`entity ${name}`, id]),
    "name",
    report,
  );
  return all;
}

function channelsOf({ channels }: EntitySpec): (number | undefined)[] {
  if (typeof channels !== "object") return [undefined];
  return Array.from({ length: channels[1] - channels[0] + 1 }, (_, index) => channels[0] + index);
}

function resolveEntity(device: Device, spec: EntitySpec, channel: number | undefined): Entity {
  const name = fill(spec.name, channel);
  const common = {
    id: name.toLowerCase().replace(/[^a-z\d$]+/g, "-"),
    name,
    deviceClass: spec.deviceClass,
    requires: spec.requires && resolveProbe(device, spec.requires, channel).probe,
    channelsFrom: typeof spec.channels === "string" ? resolveCall(device, [spec.channels])[0] : undefined,
  };
  const { platform, events = {} } = spec;
  if (platform === "event") {
    for (const callback of Object.values(events)) {
      if (!findOperation(device.callbacks, callback)) throw new Error(`there is no callback ${callback}`);
    }
    return { platform, ...common, events, channel };
  }
  const { probe: read, field } = resolveProbe(device, spec, channel);
  if (platform === "binary_sensor") return { platform, ...common, read };
  if (platform === "switch") {
    const [turnOn, turnOff] = [resolveCall(device, spec.turnOn, channel), resolveCall(device, spec.turnOff, channel)];
    return { platform, ...common, read, turnOn, turnOff };
  }
  if (field.scale === "dynamic") throw new Error(`the scale of ${field.name} depends on a setting`);
  const measure = measureOf(field, common.id);
  const { deviceClass = measure.deviceClass, stateClass = measure.stateClass, invalid } = spec;
  return { platform, ...common, read, ...measure, deviceClass, stateClass, invalid };
}

function resolveProbe(device: Device, spec: ProbeSpec, channel: number | undefined): { probe: Probe; field: Field } {
  const call = resolveCall(device, spec.read, channel);
  const { request, response, stream } = (findOperation(device.functions, call[0]) as Operation).message;
  if (!GETTER.test(call[0]) || stream) throw new Error(`${call[0]} is no plain getter, so it cannot be polled`);
  if (request.some(({ name }, index) => /reset|clear/.test(name) && call[index + 1] !== false)) {
    throw new Error(`polling ${call[0]} like this would reset it`);
  }
  const wanted = spec.field === undefined ? response.length === 1 && response[0]?.name : fill(spec.field, channel);
  const field = response.find(({ name }) => name === wanted);
  if (!field) throw new Error(`field must be one of ${response.map(({ name }) => name).join(", ")}`);
  const places = field.length ?? (spec.isMask ? Number(/\d+/.exec(field.type)) : undefined);
  if (places !== undefined && (channel === undefined || channel >= places)) {
    throw new Error(`${field.name} needs channels from 0 to at most ${places - 1}`);
  }
  const [item, bit] = [field.length && channel, spec.isMask ? channel : undefined];
  return { probe: { call, field: response.indexOf(field), item, bit, onValues: spec.onValues }, field };
}

function resolveCall(device: Device, call: Call | undefined, channel?: number): Call {
  if (!call) throw new Error("a sensor needs read, and a switch also turnOn and turnOff");
  const [name, ...given] = call;
  const operation = findOperation(device.functions, name);
  if (!operation) throw new Error(`there is no function ${name}`);
  if (NEVER_OFFERED.test(name) || operation.message.section === "internal") {
    throw new Error(`${name} must not be offered to home automation`);
  }
  if (given.length !== operation.inputs.length) throw new Error(`${name} takes ${operation.inputs.length} arguments`);
  const values = operation.inputs.map((field, index) => {
    const stated = given[index] as Call[number];
    const value =
      channel === undefined ? stated : stated === CHANNEL ? channel : stated === "$mask" ? 1 << channel : stated;
    const type = field.type === "bool" ? "boolean" : field.type === "char" ? "string" : "number";
    if (typeof value === type || value === CHANNEL || value === UNCHANGED) return value;
    throw new Error(`${field.name} of ${name} must be a ${type}`);
  });
  return [name, ...values];
}

function fill(text: string, channel: number | undefined): string {
  return channel === undefined ? text : text.replace(CHANNEL, String(channel));
}
