import type { Call, CallbackMapping, Reading } from "../devices/entity.ts";
import { CALLBACK_MAPPINGS } from "../generated/callback-mappings.ts";
import type { Scalar, Value } from "../protocol/table.ts";
import type { Exchange } from "./round.ts";

/** The latest answers of one device's getters, kept up to date with what its callbacks carry. */
export class CallbackAnswers {
  /** For a `Sampler`, which then judges and scales a callback's values without asking the device. */
  readonly known = new Map<string, readonly Value[]>();
  private readonly mappings: readonly CallbackMapping[];

  constructor(deviceName: string) {
    this.mappings = CALLBACK_MAPPINGS[deviceName] ?? [];
  }

  note(exchanges: readonly Exchange[]): void {
    for (const { name, inputs, outputs } of exchanges) this.known.set(String([name, ...inputs]), outputs);
  }

  carries(callback: string): boolean {
    return this.mappings.some((mapping) => mapping.callback === callback);
  }

  /** Takes in a callback's values, and returns those of the readings that it carries. */
  take(callback: string, values: readonly Value[], readings: readonly Reading[]): Reading[] {
    const mappings = this.mappings.filter((mapping) => mapping.callback === callback);
    return mappings.flatMap((mapping) => {
      const inputs = mapping.inputs.map((field) => (field === null ? false : (values[field] as Scalar)));
      const key = String([mapping.getter, ...inputs] satisfies Call);
      const earlier = this.known.get(key);
      if (!earlier) return [];
      this.known.set(key, patched(earlier, mapping, values));
      return readings.filter((reading) => String(reading.read.call) === key && isCarried(reading, mapping, values));
    });
  }
}

function patched(answer: readonly Value[], mapping: CallbackMapping, values: readonly Value[]): Value[] {
  if (mapping.value !== undefined) return [mapping.value];
  return answer.map((earlier, index) => {
    const field = mapping.outputs[index] ?? null;
    if (field === null) return earlier;
    if (mapping.item === undefined) return values[field] as Value;
    return (earlier as Scalar[]).map(
      (each, item) => (item === values[mapping.item ?? 0] ? values[field] : each) as Scalar,
    );
  });
}

function isCarried({ read }: Reading, { value, outputs, item }: CallbackMapping, values: readonly Value[]): boolean {
  if (value !== undefined) return true;
  return outputs[read.field] !== null && (item === undefined || values[item] === read.item);
}
