import { monoflops } from "../generic/monoflops.ts";
import type { Hardware, Model } from "../model.ts";

const ALL_PINS = 0b1111;

/** The first IO-4: its pins start as inputs with pull-ups, and are configured by a selection. */
export function io4(hardware: Hardware): Model {
  const { generic, store } = hardware;
  const model = monoflops(hardware);
  const configure = (selection: number, direction: string, value: boolean): void => {
    const update = (mask: number, isSet: boolean): number => (isSet ? mask | selection : mask & ~selection);
    const [inputs, values] = generic<[number, number]>("get-configuration");
    const [levels] = generic<[number]>("get-value");
    store("get-configuration", update(inputs, direction === "i"), update(values, value));
    if (direction === "o") store("get-value", update(levels, value));
  };
  store("get-configuration", ALL_PINS, ALL_PINS);
  return { ...model, handlers: { ...model.handlers, "set-configuration": configure } };
}
