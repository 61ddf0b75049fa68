import type { RemoteDevice } from "../connection/remote-device.ts";
import { isOutage, kindOf } from "../protocol/errors.ts";
import { findOperation, type Operation } from "../protocol/operation.ts";
import type { Device, Value } from "../protocol/table.ts";
import type { Step } from "./callback-period.ts";

/** Whether a function may be repeated after a restart. No output, monoflop or write to flash may. */
export function isRestorable({ message, outputs }: Operation): boolean {
  if (message.restore) return message.restore !== "never";
  return message.section === "callback-configuration" && outputs.length === 0;
}

/** The settings and callback configuration that one device was given, and forgets when it restarts. */
export class Configuration {
  /** The latest call for each setting, oldest first. */
  private readonly steps = new Map<string, Step>();

  constructor(readonly table: Device) {}

  note(step: Step): void {
    const key = this.keyOf(step);
    this.steps.delete(key);
    this.steps.set(key, step);
  }

  /**
   * To a barometer, a reference pressure of 0 means the present one, so that is read back. No other setting is: a device
   * that has restarted meanwhile would tell its default.
   */
  async noteApplied(device: RemoteDevice, step: Step): Promise<void> {
    const isRelative = step.operation.name === "set-reference-air-pressure" && step.inputs[0] === 0;
    const inputs = isRelative ? await this.readBack(device, step).catch(() => undefined) : undefined;
    this.note(inputs ? { ...step, inputs } : step);
  }

  /**
   * Sends what decides the meaning of a reading, and then what switches the callbacks on. Resolves to the names of the
   * functions that were sent. One that the device refuses does not cost it the others.
   */
  async restore(device: RemoteDevice, onRefusal: (name: string, error: unknown) => void): Promise<string[]> {
    const steps = [...this.steps.values()];
    const sent = new Set<string>();
    for (const step of [...steps.filter(isSetting), ...steps.filter((each) => !isSetting(each))]) {
      const { operation, inputs } = step;
      // A setting that is still there is left alone, since sending it can clear a count or an average.
      if (String(await this.readBack(device, step)) === String(inputs)) continue;
      try {
        await device.perform(operation, inputs, { expectResponse: true });
        await this.noteApplied(device, step);
        sent.add(operation.name);
      } catch (error) {
        if (kindOf(error) !== "invalidParameter" && kindOf(error) !== "notSupported") throw error;
        onRefusal(operation.name, error);
      }
    }
    return [...sent];
  }

  /** The arguments that would give a setting its present state, if its getter tells. */
  private async readBack(device: RemoteDevice, step: Step): Promise<Value[] | undefined> {
    const getter = this.getterOf(step);
    if (!getter || !isSetting(step)) return undefined;
    const channels = step.inputs.slice(0, getter.inputs.length);
    // Where a setter takes a mask and its getter one pin, the highest pin speaks for all.
    const isMask = step.operation.inputs[0]?.name === "selection-mask" && getter.inputs[0]?.name === "pin";
    try {
      const values = await device.perform(
        getter,
        isMask ? [Math.floor(Math.log2(Number(channels[0]) || 1))] : channels,
        {},
      );
      return [...channels, ...values];
    } catch (error) {
      if (isOutage(error)) throw error;
      return undefined;
    }
  }

  /** Enabling and disabling are one setting, and each channel that its getter takes is another. */
  private keyOf(step: Step): string {
    const channels = step.inputs.slice(0, this.getterOf(step)?.inputs.length ?? 0);
    return [subjectOf(step), ...channels].join(" ");
  }

  private getterOf(step: Step): Operation | undefined {
    return findOperation(this.table.functions, `get-${subjectOf(step)}`);
  }
}

function isSetting({ operation }: Step): boolean {
  return operation.message.restore === "setting";
}

function subjectOf({ operation }: Step): string {
  return operation.name.replace(/^(set|enable|disable)-/, "");
}
