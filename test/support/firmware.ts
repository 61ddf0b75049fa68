import { onTestFinished, vi } from "vitest";
import { loadDevice } from "../../cli/protocol/catalog.ts";
import { findOperation } from "../../cli/protocol/operation.ts";
import { Firmware } from "../../cli/simulator/firmware.ts";
import { MODELS } from "../../cli/simulator/models/index.ts";

/** A device's firmware on a fake clock, with no sockets. */
export async function powerUp(name) {
  const table = await loadDevice(name);
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const callbacks = [];
  const outputs = [];
  const board = {
    table,
    inputs: new Map(),
    retained: new Map(),
    emit: (...event) => callbacks.push(event),
    output: (bytes) => outputs.push([...bytes]),
  };
  let firmware = new Firmware(board, MODELS[name]);
  return {
    outputs,
    sweep: (periodMs) => firmware.sweep(periodMs),
    view: () => firmware.model.view(),
    call: (operation, ...inputs) => firmware.serve(findOperation(table.functions, operation).message, inputs),
    set(input, value) {
      board.inputs.set(input, value);
      firmware.model.inputs?.[input]?.apply(value);
      firmware.changed();
    },
    cutPower() {
      firmware.timers.cancelAll();
      firmware = new Firmware(board, MODELS[name]);
    },
    /** Lets time pass, and returns the callbacks since the last time. */
    pass(delayMs) {
      vi.advanceTimersByTime(delayMs);
      return callbacks.splice(0);
    },
  };
}
