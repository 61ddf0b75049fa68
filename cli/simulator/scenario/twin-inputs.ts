import { isDeepStrictEqual } from "node:util";
import { findOperation, listWholeOperations, type Operation } from "../../protocol/operation.ts";
import type { Field, Value } from "../../protocol/table.ts";
import type { SimulatedDevice } from "../device.ts";
import { inputNames } from "../generic/sensors.ts";
import type { Answers } from "../model.ts";
import { repeatedOutputs } from "./twin-repeats.ts";

/** One call of a real device's getter, with raw values. */
export interface Answer {
  readonly name: string;
  readonly inputs: readonly Value[];
  readonly outputs: readonly Value[];
}

/**
 * The inputs that make a device give these answers. `blank` is one of its type that nothing has been set on. All
 * sensors are listed, so that they stay put; a setting or a count is left out if it is that of power-up.
 */
export function twinInputs(blank: SimulatedDevice, answers: readonly Answer[]): Map<string, Value> {
  const { firmware, table } = blank;
  const answerTo = (getter: string, ...inputs: Value[]): readonly Value[] | undefined =>
    answers.find((answer) => answer.name === getter && String(answer.inputs) === String(inputs))?.outputs;
  const inputs = new Map(Object.entries(firmware.model.twin?.(answerTo as Answers) ?? {}));
  const outputs = new Map<string, Value>();

  for (const answer of answers.toSorted((a, b) => compareCalls(blank, a, b))) {
    const getter = findOperation(table.functions, answer.name) as Operation;
    if (getter.name === "get-identity") continue;
    // A flag such as reset-counter chooses no channel.
    const channel = answer.inputs.slice(0, 1).filter((input) => typeof input !== "boolean");
    for (const [index, field] of getter.outputs.entries()) {
      const value = answer.outputs[index] as Value;
      const fullName = [getter.name, field.name, ...channel].join(".");
      const input = firmware.findInput(fullName);
      outputs.set(fullName, value);
      if (!input) continue;
      if (input.isEvent && isDeepStrictEqual(value, firmware.serve(getter.message, answer.inputs)[index])) continue;
      const plainName = [field.name, ...channel].join(".");
      const canBePlain = !input.isEvent && !inputs.has(plainName) && namesOneQuantity(blank, getter, field);
      inputs.set(canBePlain ? plainName : fullName, value);
    }
  }
  for (const [name, value] of repeatedOutputs(outputs)) {
    const input = firmware.findInput(name);
    if (input && !(input.isEvent && Number(value) === 0)) inputs.set(name, value);
  }
  return inputs;
}

/** By the order of the spec and then by channel, so that the same stack gives the same file. */
function compareCalls({ table }: SimulatedDevice, a: Answer, b: Answer): number {
  const rank = ({ name, inputs }: Answer): string => `${findOperation(table.functions, name)?.message.id} ${inputs}`;
  return rank(a).localeCompare(rank(b), "en", { numeric: true });
}

/** Whether an output's name alone sets it and nothing else, except the same quantity in a getter for all values. */
function namesOneQuantity({ firmware, table }: SimulatedDevice, getter: Operation, field: Field): boolean {
  const kindOf = ({ type, length, unit, scale, range }: Field): string => String([type, length, unit, scale, range]);
  const namesakes = listWholeOperations(table.functions).flatMap((each) =>
    each.outputs
      .filter((output) => inputNames(each, output).includes(field.name))
      .filter((output) => !firmware.findInput(`${each.name}.${output.name}`)?.isEvent)
      .map((output) => ({ name: each.name, kind: kindOf(output) })),
  );
  const isAlike = ({ name, kind }: { name: string; kind: string }): boolean =>
    kind === kindOf(field) && (name === getter.name || name.startsWith("get-all-"));
  const isOwn = namesakes.some(({ name }) => name === getter.name) && !firmware.model.inputs?.[field.name];
  return isOwn && namesakes.every(isAlike);
}
