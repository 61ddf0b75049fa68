import { listWholeOperations, type Operation } from "../protocol/operation.ts";
import type { Message } from "../protocol/table.ts";

/** What drives one callback, as the names in the spec imply it. */
export interface CallbackRule {
  readonly callback: Operation;
  /** The getter whose outputs it carries; the callback itself where there is none. */
  readonly source: Operation;
  /** The setter with its period or threshold. Without one, it comes when its source changes. */
  readonly setter?: Operation;
}

/** The names that the getter behind a callback may have, the likeliest first. */
export function getterNamesOf(callback: string): string[] {
  const base = baseOf(callback);
  return [`get-${base}`, `get-${base}-value`, `is-${base}`, `get-${base.replace(/^(all-)?(input-)?/, "")}`];
}

/** The function that tells what a setter or an `enable-` function has set. */
export function readBackNameOf(setter: string): string {
  return setter.replace(/^set-/, "get-").replace(/^enable-(.+)/, "is-$1-enabled");
}

function baseOf(callback: string): string {
  return callback.replace(/-(reached|changed)$/, "");
}

export function callbackRules(
  callbacks: readonly Message[],
  functions: ReadonlyMap<string, Operation>,
): CallbackRule[] {
  const first = (...names: string[]): Operation | undefined => names.map((name) => functions.get(name)).find(Boolean);
  return listWholeOperations(callbacks).flatMap((callback): CallbackRule[] => {
    const base = baseOf(callback.name);
    const isThreshold = callback.name.endsWith("-reached");
    const setter = isThreshold
      ? first(`set-${base}-callback-threshold`)
      : first(`set-${base}-callback-configuration`, `set-${base}-callback-period`, `set-${base}-period`);
    const source = first(...getterNamesOf(callback.name));
    if (setter?.inputs.some(({ name }) => name === "period" || name === "option")) {
      return [{ callback, source: source ?? callback, setter }];
    }
    return source?.inputs.length === 0 && !isThreshold ? [{ callback, source }] : [];
  });
}
