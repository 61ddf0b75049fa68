// Building blocks for the schemas of YAML files, in which every scalar is text and every mapping a Map.
import * as v from "valibot";
import { messageOf, quote } from "../protocol/errors.ts";
import { nearestNames } from "../session/suggest.ts";
import { foldName } from "./names.ts";

export const text = v.pipe(v.string("must be a single value"), v.trim(), v.nonEmpty("is empty"));

export function isNothing(input: unknown): boolean {
  return input === null || (typeof input === "string" && /^(|~|null)$/i.test(input));
}

/** A scalar, read by a function that throws what is wrong with it. */
export function parsed<Output>(parse: (text: string) => Output): v.GenericSchema<unknown, Output> {
  const read = v.rawTransform<string, Output>(({ dataset, addIssue, NEVER }) => {
    try {
      return parse(dataset.value);
    } catch (error) {
      addIssue({ message: messageOf(error) });
      return NEVER;
    }
  });
  return v.pipe(text, read);
}

/** A mapping with fixed keys, in any letter case. */
export function mapping<const Entries extends v.ObjectEntries>(
  entries: Entries,
): v.GenericSchema<unknown, v.InferOutput<v.StrictObjectSchema<Entries, undefined>>> {
  const keys = Object.keys(entries);
  const findStranger = v.rawCheck<Map<string, unknown>>(({ dataset, addIssue }) => {
    const input = dataset.value as Map<string, unknown>;
    const key = dataset.typed ? [...input.keys()].find((each) => !keys.includes(foldName(each))) : undefined;
    if (key === undefined) return;
    const [nearest] = nearestNames(key, keys);
    const advice = nearest ? `did you mean ${nearest}?` : `the keys here are ${keys.join(", ")}`;
    addIssue({
      message: `unknown key ${quote(key)}; ${advice}`,
      path: [{ type: "map", origin: "key", input, key, value: input.get(key) }],
    });
  });
  const toObject = (map: Map<string, unknown>): object =>
    Object.fromEntries([...map].map(([key, value]) => [foldName(key), value]));
  return v.pipe(
    named(v.unknown(), `must have keys such as ${keys.slice(0, 3).join(", ")}`),
    findStranger,
    v.transform(toObject),
    v.strictObject(entries, "is missing") as never,
  );
}

/** A mapping whose keys the user chooses. */
export function named<Output>(
  value: v.GenericSchema<unknown, Output>,
  message = "must be a mapping of names",
): v.GenericSchema<unknown, Map<string, Output>> {
  return v.pipe(
    v.unknown(),
    v.transform((input) => (isNothing(input) ? new Map() : input) as Map<string, unknown>),
    v.map(text, value, message),
  );
}

export function list<Output>(item: v.GenericSchema<unknown, Output>): v.GenericSchema<unknown, Output[]> {
  return v.pipe(
    v.unknown(),
    v.transform((input) => (isNothing(input) ? [] : input) as unknown[]),
    v.array(item, "must be a list"),
  );
}

/** Something that has a short form: a scalar or list that stands for one key of the mapping. */
export function withShortForm<Output>(
  key: string,
  long: v.GenericSchema<unknown, Output>,
): v.GenericSchema<unknown, Output> {
  return v.pipe(
    v.unknown(),
    v.transform((input): unknown => (input instanceof Map ? input : new Map([[key, input]]))),
    long,
  );
}
