import type { Operation } from "../../protocol/operation.ts";
import { type Field, isArray, type Value } from "../../protocol/table.ts";
import { initialValue } from "./values.ts";

/** How a setter's arguments reach a getter's outputs. */
interface Link {
  readonly getter: Operation;
  /** For each of the getter's arguments, the setter's argument that selects the same channel, or -1. */
  readonly selectors: readonly number[];
  update(outputs: (Value | undefined)[], inputs: readonly Value[]): void;
}

/** Remembers what setters were given, so that the getters named after them return it. */
export class StoredSettings {
  private readonly links = new Map<string, Link[]>();
  /** For each getter, its selectors and its outputs at power-up. */
  private readonly getters = new Map<Operation, { selectors: readonly number[]; initial: Value[] }>();
  private readonly stored = new Map<string, (Value | undefined)[]>();

  constructor(operations: ReadonlyMap<string, Operation>) {
    for (const getter of operations.values()) {
      if (getter.outputs.length === 0 || (getter.message.stream && !getter.stream)) continue;
      for (const [name, updateFor] of settersOf(getter)) {
        const setter = operations.get(name);
        const selectors = getter.inputs.map(
          (field) => setter?.inputs.findIndex((each) => each.name === field.name) ?? -1,
        );
        const update = setter && setter !== getter && updateFor(setter, selectors);
        if (!setter || !update) continue;
        this.links.set(name, [...(this.links.get(name) ?? []), { getter, selectors, update }]);
        // Some specs state a default at the setter only.
        const initial = getter.outputs.map(
          (field) =>
            field.default ?? setter.inputs.find((each) => each.name === field.name)?.default ?? initialValue(field),
        );
        if (!this.getters.has(getter)) this.getters.set(getter, { selectors, initial });
      }
    }
  }

  isSetting(getter: Operation): boolean {
    return this.getters.has(getter);
  }

  store(setter: Operation, inputs: readonly Value[]): void {
    for (const { getter, selectors, update } of this.links.get(setter.name) ?? []) {
      const key = `${getter.name} ${selectors.map((index) => inputs[index])}`;
      const outputs = this.stored.get(key) ?? [];
      update(outputs, inputs);
      this.stored.set(key, outputs);
    }
  }

  /** Makes a getter return `outputs`, as if a setter had stored them. */
  overwrite(getter: Operation, inputs: readonly Value[], outputs: readonly Value[]): void {
    this.stored.set(this.keyOf(getter, inputs), [...outputs]);
  }

  recall(getter: Operation, inputs: readonly Value[]): Value[] {
    const initial = this.getters.get(getter)?.initial ?? [];
    const outputs = this.stored.get(this.keyOf(getter, inputs));
    return getter.outputs.map((field, index) => {
      const value = (outputs?.[index] ?? initial[index]) as Value;
      // A getter may have less room than its setter.
      return isArray(value) ? value.slice(0, field.length) : value;
    });
  }

  private keyOf(getter: Operation, inputs: readonly Value[]): string {
    const selectors = this.getters.get(getter)?.selectors ?? [];
    const channel = selectors.map((index, position) => (index < 0 ? undefined : inputs[position]));
    return `${getter.name} ${channel}`;
  }
}

type UpdateFactory = (setter: Operation, selectors: readonly number[]) => Link["update"] | undefined;

/** The names that a getter's setters have by Tinkerforge's conventions. */
function settersOf(getter: Operation): [string, UpdateFactory][] {
  const { name, outputs } = getter;
  const switchTo =
    (state: boolean): UpdateFactory =>
    () =>
    (stored) => {
      stored[0] = state;
    };
  const enabled = /^is(-.+)?-enabled$/.exec(name);
  if (enabled) {
    return [
      [`enable${enabled[1] ?? ""}`, switchTo(true)],
      [`disable${enabled[1] ?? ""}`, switchTo(false)],
      [`set${enabled[1] ?? ""}-enabled`, copier(outputs)],
    ];
  }
  const on = /^is-(.+)-on$/.exec(name);
  if (on) {
    return [
      [`${on[1]}-on`, switchTo(true)],
      [`${on[1]}-off`, switchTo(false)],
    ];
  }
  const setter = name.replace(/\bget-/, "set-").replace(/(?<!set-.*)\bread-/, "write-");
  return [
    [setter, copier(outputs)],
    [name.replace(/^get-/, "set-selected-"), channelCopier(outputs)],
  ];
}

/** Pairs outputs with arguments by name, or by position where the two lists have the same shape. */
function copier(outputs: readonly Field[]): UpdateFactory {
  return ({ inputs }, selectors) => {
    const free = inputs.flatMap((_, index) => (selectors.includes(index) ? [] : [index]));
    const fits = (output: Field, input?: Field): boolean =>
      output.type === input?.type && !output.length === !input.length;
    const sources = outputs.map((output, position) => {
      const named = inputs.findIndex((input) => input.name === output.name && fits(output, input));
      const placed = free[position] ?? -1;
      const isUnclaimed = !outputs.some(({ name }) => name === inputs[placed]?.name);
      return named < 0 && isUnclaimed && fits(output, inputs[placed]) ? placed : named;
    });
    if (sources.every((source) => source < 0)) return undefined;
    return (stored, values) => stored.splice(0, stored.length, ...sources.map((source) => values[source]));
  };
}

/** `set-selected-x <channel> <value>` changes one item, or one output, of `get-x`. */
function channelCopier(outputs: readonly Field[]): UpdateFactory {
  return ({ inputs }) => {
    if (
      inputs.length !== 2 ||
      inputs[0]?.type !== "uint8" ||
      /mask/.test(inputs[0].name) ||
      outputs.some(({ type }) => type !== inputs[1]?.type)
    ) {
      return undefined;
    }
    return (stored, [channel, value]) => {
      const all = stored[0] ?? initialValue(outputs[0] as Field);
      if (isArray(all)) stored[0] = all.map((item, index) => (index === channel ? (value as typeof item) : item));
      // Some devices count their channels from 1.
      else stored[Number(channel) - Number(initialValue({ ...(inputs[0] as Field), default: undefined }))] = value;
    };
  };
}
