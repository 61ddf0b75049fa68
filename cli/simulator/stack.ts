import { TinkerforgeError } from "../protocol/errors.ts";
import { DAEMON_UID } from "../protocol/packet.ts";
import type { Device } from "../protocol/table.ts";
import { decodeUid } from "../protocol/uid.ts";
import { SimulatedDevice } from "./device.ts";
import type { ModelFactory } from "./model.ts";
import { MODELS } from "./models/index.ts";

export interface Placement {
  readonly table: Device;
  readonly uid: string;
  readonly position?: string;
  readonly connectedUid?: string;
  /** In place of the model of its firmware. */
  readonly model?: ModelFactory;
}

const PORTS = "abcdefgh";
const MAX_UID_LENGTH = 8;
const NO_PARENT = "0";

/** Builds a stack in the order given: Bricks pile up, and each Bricklet takes the next port of the Brick before it. */
export class StackBuilder {
  readonly devices: SimulatedDevice[] = [];

  add({ table, uid, position, connectedUid, model }: Placement): SimulatedDevice {
    const address = decodeUid(uid);
    if (address === DAEMON_UID) throw new TinkerforgeError("invalidUid", `UID ${uid} belongs to the daemon itself`);
    if (uid.length > MAX_UID_LENGTH) {
      throw new TinkerforgeError(
        "invalidUid",
        `UID ${uid} is longer than the ${MAX_UID_LENGTH} characters a device can report`,
      );
    }
    if (this.devices.some((device) => device.uid === address)) {
      throw new TinkerforgeError("syntax", `two devices have the UID ${uid}`);
    }

    const bricks = this.devices.filter((device) => isBrick(device.table));
    const parent = connectedUid ?? (isBrick(table) ? bricks[0] : bricks.at(-1))?.identity.uid ?? NO_PARENT;
    const taken = this.devices
      .filter(({ identity }) => identity.connectedUid === parent)
      .map(({ identity }) => identity.position);
    const freePlace = isBrick(table)
      ? String(bricks.length % 10)
      : ([...PORTS].find((port) => !taken.includes(port)) ?? "z");
    const identity = {
      uid,
      connectedUid: parent,
      position: position ?? freePlace,
      hardwareVersion: [1, 0, 0],
      firmwareVersion: firmwareOf(table),
      identifier: table.identifier,
    };
    const device = new SimulatedDevice(table, identity, model ?? MODELS[table.name]);
    this.devices.push(device);
    return device;
  }

  stop(): void {
    for (const device of this.devices) device.stop();
  }
}

function isBrick({ name }: Device): boolean {
  return name.endsWith("-brick");
}

/** The oldest firmware that has all the device's functions. */
function firmwareOf({ functions, callbacks }: Device): number[] {
  const versions = [...functions, ...callbacks].map(({ sinceFirmware = "2.0.0" }) =>
    sinceFirmware.split(".").map(Number),
  );
  const rank = (version: number[]): number => version.reduce((sum, part) => sum * 256 + part, 0);
  return versions.reduce((newest, version) => (rank(version) > rank(newest) ? version : newest));
}
