// Getters that repeat what others measure under another name. A twin sets them too, since callbacks stand on them.
import type { Scalar, Value } from "../../protocol/table.ts";

const AXES = ["x", "y", "z"];
const each = (prefix: string, endings: readonly (string | number)[]): string[] =>
  endings.map((ending) => `${prefix}${ending}`);

/** Outputs on the left have the values of those on the right, item by item. */
const REPEATS: readonly (readonly [copies: string[], originals: string[]])[] = [
  ...["acceleration", "magnetic-field", "angular-velocity"].map(
    (name) => [each(`get-all-data.${name.slice(0, 3)}-`, AXES), each(`get-${name}.`, AXES)] as const,
  ),
  ...["acceleration", "magnetic-field", "angular-velocity", "linear-acceleration", "gravity-vector"].map(
    (name): [string[], string[]] => [[`get-all-data.${name}`], each(`get-${name}.`, AXES)],
  ),
  [["get-all-data.euler-angle"], each("get-orientation.", ["heading", "roll", "pitch"])],
  [["get-all-data.quaternion"], each("get-quaternion.", ["w", ...AXES])],
  [["get-all-data.current-velocity"], ["get-current-velocity.velocity"]],
  [["get-all-data.current-position"], ["get-current-position.position"]],
  [["get-all-data.stack-voltage"], ["get-stack-input-voltage.voltage"]],
  [["get-all-data.external-voltage"], ["get-external-input-voltage.voltage"]],
  [["get-all-data.current-consumption"], ["get-current-consumption.current"]],
  [["get-all-voltages.voltages"], each("get-voltage.voltage.", [0, 1])],
  [each("get-counter.counter.", [0, 1, 2, 3]), ["get-all-counter.counter"]],
  ...["duty-cycle", "period", "frequency", "value"].map((name): [string[], string[]] => [
    each(`get-signal-data.${name}.`, [0, 1, 2, 3]),
    [`get-all-signal-data.${name}`],
  ]),
];

/** The copies that follow from `outputs` and are not among them. All go by their full names as inputs. */
export function repeatedOutputs(outputs: ReadonlyMap<string, Value>): [name: string, value: Value][] {
  return REPEATS.flatMap(([copies, originals]) => {
    if (!originals.every((name) => outputs.has(name)) || copies.some((name) => outputs.has(name))) return [];
    const items = originals.flatMap((name) => outputs.get(name) as Scalar | Scalar[]);
    const isGathered = copies.length < items.length;
    return copies.map((name, index): [string, Value] => [name, isGathered ? items : (items[index] as Scalar)]);
  });
}
