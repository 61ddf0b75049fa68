import type { Value } from "../../protocol/table.ts";
import { isAllowed } from "../generic/values.ts";
import { demand, type Handler, type Hardware, type Model } from "../model.ts";

/** What firmware makes of an argument before it looks at the range, or that it never looks. */
type Tolerance = ((value: never) => Value) | "unchecked";

/** Lets a model accept more than is documented for some arguments, by name. All others keep their range check. */
export function tolerating(hardware: Hardware, tolerances: Readonly<Record<string, Tolerance>>, model: Model): Model {
  const handlers: Record<string, Handler> = { ...model.handlers };
  for (const { name, request, response } of hardware.table.functions) {
    const isGetter = /^(get|is)-/.test(name);
    // The bootloader's functions answer a bad argument with a status.
    if (request.length === 0 || (response.length > 0 && !isGetter && !handlers[name])) continue;
    const serve = handlers[name] ?? ((...inputs: Value[]) => hardware.generic(name, ...inputs));
    handlers[name] = (...inputs: Value[]) => {
      const taken = request.map((field, index) => {
        const tolerance = tolerances[field.name];
        const input = inputs[index] as Value;
        if (tolerance === "unchecked") return input;
        const value = tolerance ? tolerance(input as never) : input;
        demand(isAllowed(field, value));
        return value;
      });
      return serve(...(taken as never[]));
    };
  }
  return { ...model, handlers, isLenient: true };
}
