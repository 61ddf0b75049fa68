// A twin of the stack: a scenario on which `read` gives the same readings.
import { Document, isMap, isSeq, visit } from "yaml";
import { MIB } from "../../files/read-file.ts";
import { messageOf } from "../../protocol/errors.ts";
import type { Identity } from "../../protocol/identity.ts";
import { DAEMON_UID } from "../../protocol/packet.ts";
import { decodeUid } from "../../protocol/uid.ts";
import { MAX_DEVICES, SCENARIO_VERSION } from "../../simulator/scenario/scenario-file.ts";
import type { DeviceState } from "../round.ts";
import { type Original, twinOf } from "./scenario-device.ts";
import type { Formatter } from "./text.ts";

type Warn = (message: string) => void;

/** More than any stack has: Brick, Brick on it, Isolator, Bricklet. It ends a loop of parents. */
const MAX_DEPTH = 8;

export function scenarioFormatter(warn: Warn): Formatter {
  return ({ devices, samples }) => {
    const originals = inStackOrder(devices.filter((device) => canTwin(device, warn)));
    const surplus = originals.splice(MAX_DEVICES).map(({ uid }) => uid);
    if (surplus.length > 0) warn(`a scenario holds ${MAX_DEVICES} devices, so the twin lacks ${surplus.join(", ")}`);
    if (originals.length === 0) return "";
    const entries = originals.map((original) => {
      const own = samples.filter(({ source }) => source?.uid === original.uid);
      return twinOf(original, own, warn);
    });
    const text = toYaml({ version: SCENARIO_VERSION, devices: entries });
    if (Buffer.byteLength(text) > MIB) warn("the twin is larger than the 1 MiB that a scenario may have; select less");
    return text;
  };
}

function canTwin(device: DeviceState, warn: Warn): device is Original {
  const obstacle = obstacleOf(device);
  if (obstacle) warn(`the twin lacks ${device.uid}: ${obstacle}`);
  return obstacle === undefined;
}

function obstacleOf({ uid, identity, table, failure }: DeviceState): string | undefined {
  if (failure) return messageOf(failure);
  if (!identity || !table) return "the simulator does not have its type";
  return decodeUid(uid) === DAEMON_UID ? "that UID belongs to the daemon itself" : undefined;
}

/** Each Brick is followed by its Bricklets, and then by the Bricks on top of it. */
function inStackOrder(devices: readonly Original[]): Original[] {
  const byUid = new Map(devices.map(({ identity }) => [identity.uid, identity]));
  const pathOf = ({ uid, connectedUid, position }: Identity, depth = 0): string => {
    const parent = depth < MAX_DEPTH ? byUid.get(connectedUid) : undefined;
    const place = /\d/.test(position) ? `~${position}` : position;
    return `${parent ? pathOf(parent, depth + 1) : connectedUid} ${place} ${uid}`;
  };
  return devices.toSorted((a, b) => (pathOf(a.identity) < pathOf(b.identity) ? -1 : 1));
}

function toYaml(scenario: object): string {
  // Text such as the UID 6e4 or no is quoted, so that other readers of YAML take it as text too.
  const document = new Document(scenario, { compat: "yaml-1.1", aliasDuplicateObjects: false });
  visit(document, {
    Pair(_, { key, value }) {
      if (isSeq(value)) value.flow = String(key) !== "devices";
      if (isMap(value)) value.flow = String(key) === "identity";
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: true });
}
