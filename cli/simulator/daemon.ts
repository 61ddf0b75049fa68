import { createServer, type Server } from "node:net";
import { ENUMERATION_TYPES } from "../protocol/identity.ts";
import { BROADCAST_UID, DAEMON_UID, encodePacket, ID, type Packet } from "../protocol/packet.ts";
import { Client } from "./client.ts";
import { NOT_SUPPORTED, type SimulatedDevice } from "./device.ts";
import { type LinkKind, SlowLink } from "./link.ts";

/** A Brick Daemon in software. The caller makes `server` listen. */
export class Daemon {
  readonly server: Server;
  private readonly clients = new Set<Client>();
  private readonly link: SlowLink | undefined;
  private readonly byUid: ReadonlyMap<number, SimulatedDevice>;

  constructor(
    readonly devices: readonly SimulatedDevice[],
    secret = "",
    kind?: LinkKind,
  ) {
    this.byUid = new Map(devices.map((device) => [device.uid, device]));
    const link = kind && new SlowLink(kind, new Set(this.byUid.keys()));
    this.link = link;
    for (const device of devices) {
      device.on("packets", (bytes) => (link ? link.carryCallback(() => this.broadcast(bytes)) : this.broadcast(bytes)));
    }
    const sharedGate = kind?.sharesNonce && { secret };
    this.server = createServer({ noDelay: true }, (socket) => {
      const client = new Client(socket, sharedGate ?? { secret }, (request) => this.route(request), link);
      this.clients.add(client);
      socket.on("close", () => this.clients.delete(client));
    });
  }

  async close(): Promise<void> {
    this.link?.stop();
    for (const device of this.devices) device.stop();
    for (const client of this.clients) client.close();
    await new Promise((resolve) => this.server.close(resolve));
  }

  private route(request: Packet): Buffer | undefined {
    // Brick Daemon and the Extensions agree on this.
    if (request.uid === DAEMON_UID) return encodePacket({ ...request, errorCode: NOT_SUPPORTED });
    if (request.uid === BROADCAST_UID && request.id === ID.enumerate) {
      for (const device of this.devices) if (device.isPlugged) device.announce(ENUMERATION_TYPES.available);
    }
    const device = this.byUid.get(request.uid);
    return device?.isPlugged ? device.handle(request) : undefined;
  }

  private broadcast(bytes: Buffer): void {
    for (const client of this.clients) client.send(bytes);
  }
}
