import type { Connection } from "../../connection/connection.ts";
import type { Attachment } from "../../connection/link.ts";
import { loadRig } from "../../dmx/rig/find-rig.ts";
import { deviceNameOf, requireDevice } from "../../protocol/catalog.ts";
import { messageOf, quote } from "../../protocol/errors.ts";
import { decodeEnumeration, ENUMERATION_TYPES, type Enumeration } from "../../protocol/identity.ts";
import { decodeUid } from "../../protocol/uid.ts";
import type { BridgeContext } from "../context.ts";
import { Board } from "./board.ts";
import { cleanUid } from "./describe.ts";
import { DeviceEntities } from "./device-entities.ts";
import type { Lights } from "./lights/lights.ts";
import type { DiscoveryOptions } from "./options.ts";
import { Poller } from "./poller.ts";

/** Offers the daemon's devices and the rig's fixtures to home automation. Rejects if the rig cannot be read. */
export async function startDiscovery(bridge: BridgeContext, options: DiscoveryOptions): Promise<void> {
  const rig = await loadRig(options.rig, bridge.session.host.env);
  const board = new Board(bridge, options.prefix);
  const lights = rig && new (await import("./lights/lights.ts")).Lights(bridge, board, rig);
  const devices = new Map<string, DeviceEntities>();
  bridge.link.attach((connection) =>
    watchStack({ bridge, board, lights, devices, intervalMs: options.intervalMs }, connection),
  );
  bridge.beforeShutdown(() => {
    board.close();
    return lights?.close();
  });
}

interface Site {
  readonly bridge: BridgeContext;
  readonly board: Board;
  readonly lights: Lights | undefined;
  /** Every device seen so far, by type and UID. */
  readonly devices: Map<string, DeviceEntities>;
  readonly intervalMs: number;
}

/** Keeps a poller on each device behind one connection. */
function watchStack({ bridge, board, lights, devices, intervalMs }: Site, connection: Connection): Attachment {
  const pollers = new Map<number, Poller>();
  let [enumerations, isAttached] = [Promise.resolve(), true];

  const onEnumeration = async (enumeration: Enumeration): Promise<void> => {
    const uid = cleanUid(enumeration.uid);
    if (!uid) return bridge.log.warn(`discovery skips a device whose UID is ${quote(enumeration.uid)}`);
    const [address, isGone] = [decodeUid(uid), enumeration.type === ENUMERATION_TYPES.disconnected];
    if (enumeration.type === ENUMERATION_TYPES.available && pollers.has(address)) return;
    const name = isGone ? undefined : deviceNameOf(enumeration.identifier);
    const table = name && (await requireDevice(name));
    if (!isAttached) return;
    const known = pollers.get(address);
    if (known && known.device.table === table) return known.onAnnouncement({ ...enumeration, uid });
    known?.stop();
    pollers.delete(address);
    if (table) {
      const identity = { ...enumeration, uid };
      const device = devices.get(`${name} ${uid}`) ?? new DeviceEntities(board, bridge.log, table, identity);
      device.identity = identity;
      devices.set(`${name} ${uid}`, device);
      pollers.set(address, new Poller(bridge, connection, device, intervalMs));
    } else if (!isGone) bridge.log.warn(`discovery skips ${uid}, whose type ${enumeration.identifier} is unknown`);
    lights?.choose(
      connection,
      [...pollers.values()].map(({ device }) => device),
    );
  };

  // The answers arrive in a later turn, when the attachment is subscribed.
  connection.enumerate();
  return {
    onCallback(packet) {
      const enumeration = decodeEnumeration(packet);
      if (!enumeration) return pollers.get(packet.uid)?.onCallback(packet);
      enumerations = enumerations
        .then(() => onEnumeration(enumeration))
        .catch((error) => bridge.log.error(`discovery: ${messageOf(error)}`));
    },
    onDetach() {
      isAttached = false;
      for (const poller of pollers.values()) poller.stop();
      lights?.detach();
    },
  };
}
