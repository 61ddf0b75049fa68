import { foldName, requireNamed } from "../../files/names.ts";
import { type KeyPath, readYamlFile, type YamlFile } from "../../files/yaml-file.ts";
import { requireDevice } from "../../protocol/catalog.ts";
import { messageOf } from "../../protocol/errors.ts";
import { listOperations } from "../../protocol/operation.ts";
import { unknownName } from "../../protocol/unknown-name.ts";
import type { SimulatedDevice } from "../device.ts";
import { initialValue } from "../generic/values.ts";
import type { LinkKind } from "../link.ts";
import type { StackBuilder } from "../stack.ts";
import { withIdentityField } from "./parse-identity.ts";
import { type DeviceData, SCENARIO_SCHEMA, SCENARIO_VERSION, type StepData, type Written } from "./scenario-file.ts";
import { parseInput, parseWritten } from "./scenario-values.ts";
import type { Cue } from "./timeline.ts";

type Action = () => void;

export interface Scenario {
  readonly cues: readonly Cue[];
  readonly link?: LinkKind;
}

/** Adds a scenario's devices to the stack, and returns its timeline with every name and value checked. */
export async function loadScenario(
  path: string,
  stack: StackBuilder,
  warn: (message: string) => void,
): Promise<Scenario> {
  const file = readYamlFile(path);
  for (const doubt of file.doubts) warn(doubt);
  const { devices, timeline, link } = file.read(SCENARIO_SCHEMA, SCENARIO_VERSION);
  for (const [index, data] of devices.entries()) {
    const table = await requireDevice(data.device.toLowerCase()).catch((error) =>
      file.fail(["devices", index, "device"], messageOf(error), error),
    );
    const device = file.at(["devices", index, "uid"], () =>
      stack.add({ table, uid: data.uid, position: data.position, connectedUid: data["connected-uid"] }),
    );
    setUp(file, ["devices", index], device, data);
  }
  if (stack.devices.length === 0) file.fail(["devices"], "there is no device to simulate");
  return { link, cues: timeline.map((step, index) => toCue(file, ["timeline", index], step, stack.devices)) };
}

function setUp(file: YamlFile, path: KeyPath, device: SimulatedDevice, data: DeviceData): void {
  for (const [key, written] of data.identity) {
    const place = [...path, "identity", key];
    device.identity = file.at(place, () => withIdentityField(device.identity, key, written));
    if (data[foldName(key) as keyof DeviceData] !== undefined) file.fail(place, "is also given outside identity");
  }
  for (const [index, name] of data.unsupported.entries()) {
    const functions = listOperations(device.table.functions);
    const { message } = file.at([...path, "unsupported", index], () => requireNamed("function", functions, name));
    device.unsupported.add(message);
  }
  for (const apply of inputActions(file, [...path, "inputs"], device, data.inputs, data["check-ranges"])) apply();
  if (data.sweep !== undefined) device.sweep(data.sweep);
  device.setPlugged(data.plugged ?? true);
}

function toCue(file: YamlFile, path: KeyPath, step: StepData, devices: readonly SimulatedDevice[]): Cue {
  const { uid, after, plugged, link } = step;
  const changesDevice = step.set.size > 0 || step.send.size > 0 || plugged !== undefined;
  if (!changesDevice && !link) file.fail(path, "does nothing; give it set, send, plugged or link");
  if (step.every !== undefined && step.every < 1) file.fail([...path, "every"], "must be at least 1ms");
  const cue = { atMs: step.at ?? 0, everyMs: step.every, link };
  if (uid === undefined) {
    const key = keyThatNeedsDevice(step);
    if (key) file.fail([...path, "uid"], `is missing; ${key} needs a device`);
    return { ...cue, actions: [] };
  }
  if (!keyThatNeedsDevice(step)) {
    file.fail([...path, "uid"], "all devices share the link; leave uid out, or use plugged for this device alone");
  }

  const device = file.at([...path, "uid"], () => requireUid(devices, uid));
  const actions = [
    ...inputActions(file, [...path, "set"], device, step.set),
    ...callbackActions(file, [...path, "send"], device, step.send),
  ];
  if (plugged !== undefined) actions.unshift(() => device.setPlugged(plugged));
  const trigger =
    after === undefined
      ? undefined
      : file.at(
          [...path, "after"],
          () => requireNamed("function", listOperations(device.table.functions), after).message,
        );
  return { ...cue, device, after: trigger?.stream?.name ?? trigger?.name, actions };
}

function keyThatNeedsDevice({ set, send, plugged, after }: StepData): string | undefined {
  if (set.size > 0) return "set";
  if (send.size > 0) return "send";
  if (plugged !== undefined) return "plugged";
  return after === undefined ? undefined : "after";
}

function requireUid(devices: readonly SimulatedDevice[], uid: string): SimulatedDevice {
  const device = devices.find(({ identity }) => identity.uid === uid);
  if (device) return device;
  throw unknownName(
    "UID",
    uid,
    devices.map(({ identity }) => identity.uid),
  );
}

function inputActions(
  file: YamlFile,
  path: KeyPath,
  device: SimulatedDevice,
  values: ReadonlyMap<string, Written>,
  checksRanges = true,
): Action[] {
  return [...values].map(([key, written]) => {
    const [name, value] = file.at([...path, key], () => parseInput(device, key, written, checksRanges));
    return () => device.setInput(name, value);
  });
}

function callbackActions(
  file: YamlFile,
  path: KeyPath,
  device: SimulatedDevice,
  callbacks: StepData["send"],
): Action[] {
  return [...callbacks].map(([key, given]) => {
    const { name, outputs } = file.at([...path, key], () =>
      requireNamed("callback", listOperations(device.table.callbacks), key),
    );
    const values = outputs.map(initialValue);
    for (const [fieldName, written] of given) {
      file.at([...path, key, fieldName], () => {
        const field = requireNamed("field", outputs, fieldName);
        values[outputs.indexOf(field)] = parseWritten(field, written);
      });
    }
    return () => device.sendCallback(name, values);
  });
}
