import type { RemoteDevice } from "../../connection/remote-device.ts";
import { WarnOnce } from "../../connection/warnings.ts";
import { readBackNameOf } from "../../devices/callback-rules.ts";
import type { Call, Reading } from "../../devices/entity.ts";
import { isOutage, messageOf } from "../../protocol/errors.ts";
import { findOperation, type Operation } from "../../protocol/operation.ts";
import { encodeUid } from "../../protocol/uid.ts";
import { perform } from "../../readings/sampler.ts";
import type { Log } from "../context.ts";

/** How a device has one setting: as it starts, as discovery wants it, or as another program does. */
type Owner = "nobody" | "discovery" | "other";

/** `--discovery-callbacks` for one device. A callback has one configuration, so another program's is left alone. */
export class ChangeCallbacks {
  /** By the calls that switch a callback on, as text. */
  private readonly ours = new Set<string>();
  private readonly theirs = new Set<string>();
  private readonly warnings: WarnOnce;

  constructor(log: Log) {
    this.warnings = new WarnOnce(log.warn);
  }

  /** Whether each change of an input is sure to come as a callback. */
  reports({ switchOn }: Reading): boolean {
    return switchOn !== undefined && (switchOn.length === 0 || this.ours.has(String(switchOn)));
  }

  /** The device may have lost its configuration. */
  forget(): void {
    this.ours.clear();
  }

  /** Resolves to the inputs that are reported now and were not before. */
  async switchOn(remote: RemoteDevice, inputs: readonly Reading[]): Promise<Reading[]> {
    const unreported = inputs.filter((input) => !this.reports(input));
    const callbacks = new Map(inputs.map(({ switchOn = [] }) => [String(switchOn), switchOn]));
    callbacks.delete("");
    await Promise.all([...callbacks.values()].map((calls) => this.claim(remote, calls)));
    return unreported.filter((input) => this.reports(input));
  }

  private async claim(remote: RemoteDevice, calls: readonly Call[]): Promise<void> {
    const key = String(calls);
    try {
      const owners = await Promise.all(calls.map((call) => ownerOf(remote, call)));
      if (owners.some((owner) => owner !== "discovery")) this.ours.delete(key);
      if (owners.includes("other")) return void this.theirs.add(key);
      // After a restart the other program is about to configure it again, so it gets until the next check.
      if (this.theirs.delete(key)) return;
      for (const [index, call] of calls.entries()) if (owners[index] === "nobody") await perform(remote, call);
      this.ours.add(key);
    } catch (error) {
      if (isOutage(error) || remote.waitOptions.signal?.aborted) throw error;
      this.warnings.warn(
        `cannot switch on a callback of ${encodeUid(remote.uid)}, so it is polled: ${messageOf(error)}`,
      );
    }
  }
}

async function ownerOf(remote: RemoteDevice, [setter, ...inputs]: Call): Promise<Owner> {
  const getter = findOperation(remote.table.functions, readBackNameOf(setter)) as Operation;
  const channel = inputs.slice(0, getter.inputs.length);
  const present = await perform(remote, [getter.name, ...channel]);
  // An `enable-` function has no argument for what it sets.
  const wanted = inputs.length === 0 ? [true] : inputs.slice(channel.length);
  if (String(present) === String(wanted)) return "discovery";
  // Where a spec states no default, a setting starts as 0 or false.
  const isUntouched = getter.outputs.every((field, index) =>
    field.default === undefined ? !present[index] : present[index] === field.default,
  );
  return isUntouched ? "nobody" : "other";
}
