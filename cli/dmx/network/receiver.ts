import type { RemoteInfo } from "node:dgram";
import type { AddressInfo } from "node:net";
import { WarnOnce } from "../../connection/warnings.ts";
import { messageOf } from "../../protocol/errors.ts";
import { ARTNET_PORT, ARTNET_RULES, decodeArtDmx, encodePollReply, isArtPoll } from "./artnet.ts";
import { decodeSacn, multicastGroup, SACN_RULES } from "./sacn.ts";
import { addressFacing, bindShared, joinGroup } from "./sockets.ts";
import { type Ignore, Sources } from "./sources.ts";

export interface Listening {
  readonly protocol: "Art-Net" | "sACN";
  readonly universe: number;
  readonly address: string;
  readonly port: number;
  /** Where a controller listens for the answer to a poll, whatever port it polls from. */
  readonly controllerPort?: number;
  /** Of the Bricklet, for the node's name. */
  readonly uid: string;
  warn(message: string): void;
}

export interface Receiver {
  readonly bound: AddressInfo;
  /** Another program had the port first. */
  readonly isShared: boolean;
  readonly sources: Sources;
  close(): void;
}

/** Opens the UDP port, whose packets then flow into `sources`. The caller closes it. */
export async function openReceiver(listening: Listening): Promise<Receiver> {
  const { protocol, universe, uid, warn, controllerPort = ARTNET_PORT } = listening;
  const warnOnce = new WarnOnce(warn).warn;
  const ignore: Ignore = (reason, detail) => warnOnce(`ignoring packets ${reason}`, detail);
  const sources = new Sources(protocol === "sACN" ? SACN_RULES : ARTNET_RULES, ignore);
  const { socket, isShared } = await bindShared(listening.address, listening.port);
  const bound = socket.address();

  const answer = (sender: RemoteInfo): void => {
    const own = addressFacing(socket, sender.address);
    if (sender.address === own && sender.port === bound.port) {
      warnOnce("a controller shares this address and port, so it may not find the bridge; set it to broadcast");
    }
    const reply = encodePollReply(own, universe, uid, sources.merged(performance.now()) !== undefined);
    for (const port of new Set([sender.port || controllerPort, controllerPort])) {
      socket.send(reply, port, sender.address, () => {});
    }
  };
  const receive = (packet: Buffer, sender: RemoteInfo): void => {
    const update =
      protocol === "sACN" ? decodeSacn(packet, universe, ignore) : decodeArtDmx(packet, universe, sender, ignore);
    if (update) sources.accept(update, performance.now());
    else if (protocol === "Art-Net" && isArtPoll(packet)) answer(sender);
  };

  const sockets = [socket, ...(protocol === "sACN" ? await joinGroup(socket, multicastGroup(universe), warn) : [])];
  for (const each of sockets) each.on("message", receive).on("error", (error) => warn(messageOf(error)));
  const close = (): void => {
    for (const each of sockets) each.close();
  };
  return { bound, isShared, sources, close };
}
