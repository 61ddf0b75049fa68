import type { Connection } from "../connection/connection.ts";
import { RemoteDevice } from "../connection/remote-device.ts";
import { keepSetUp } from "../connection/set-up.ts";
import type { Step } from "../devices/callback-period.ts";
import { kindOf } from "../protocol/errors.ts";
import { findOperation } from "../protocol/operation.ts";
import type { Device, Value } from "../protocol/table.ts";
import { encodeUid } from "../protocol/uid.ts";
import type { Target } from "./calls.ts";
import { explain } from "./log.ts";
import type { Parts } from "./parts.ts";

interface Configuration {
  readonly table: Device;
  /** The latest call for each setting, oldest first. */
  readonly steps: Map<string, Step>;
  stop?(): void;
}

/** Repeats the callback configuration that went through the bridge whenever its device may have lost it. */
export class Restorer {
  private readonly devices = new Map<number, Configuration>();

  constructor(private readonly parts: Parts) {
    parts.daemon.attach((connection) => {
      for (const [uid, configuration] of this.devices) this.keep(connection, uid, configuration, false);
      return { onCallback() {} };
    });
  }

  /** Hears of each call that succeeded. */
  note(target: Target, inputs: readonly Value[]): void {
    const { table, uid, operation } = target;
    if (operation.message.section !== "callback-configuration" || operation.outputs.length > 0) return;
    let configuration = this.devices.get(uid);
    if (configuration?.table !== table) {
      configuration?.stop?.();
      configuration = { table, steps: new Map() };
      this.devices.set(uid, configuration);
      const { current } = this.parts.daemon;
      if (current) this.keep(current, uid, configuration, true);
    }
    const setting = settingOf(target, inputs);
    configuration.steps.delete(setting);
    configuration.steps.set(setting, { operation, inputs });
  }

  clear(): void {
    for (const { stop } of this.devices.values()) stop?.();
    this.devices.clear();
  }

  private keep(connection: Connection, uid: number, configuration: Configuration, isApplied: boolean): void {
    const { settings, queues, log } = this.parts;
    const device = new RemoteDevice(connection, configuration.table, uid, settings);
    const subject = `the callback configuration of ${encodeUid(uid)}`;
    let lastProblem = "";
    const repeat = async (): Promise<void> => {
      let refusal: unknown;
      for (const { operation, inputs } of configuration.steps.values()) {
        // A setting that the device refuses must not cost it the others.
        await device.perform(operation, inputs, { expectResponse: true }).catch((error) => {
          if (kindOf(error) !== "invalidParameter" && kindOf(error) !== "notSupported") throw error;
          refusal = error;
        });
      }
      if (refusal) throw refusal;
    };
    configuration.stop = keepSetUp(connection, uid, {
      isApplied,
      apply: () => queues.add(uid, 0, repeat),
      onApplied() {
        lastProblem = "";
        log.info(`restored ${subject}`);
      },
      onFailure(error) {
        const problem = explain(error);
        if (problem !== lastProblem) log.warn(`cannot restore ${subject}: ${problem}`);
        lastProblem = problem;
      },
    });
  }
}

/** Names what a call sets: enabling and disabling are one setting, and each channel that its getter takes is another. */
function settingOf({ table, operation }: Target, inputs: readonly Value[]): string {
  const name = operation.name.replace(/^(set|enable|disable)-/, "");
  const selectors = findOperation(table.functions, `get-${name}`)?.inputs ?? [];
  return [name, ...inputs.slice(0, selectors.length)].join(" ");
}
