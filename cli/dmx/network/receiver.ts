import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { networkInterfaces } from "node:os";
import { bindFailure } from "../../connection/bind.ts";
import { messageOf } from "../../protocol/errors.ts";
import { ARTNET_RULES, decodeArtDmx, encodePollReply, isArtPoll } from "./artnet.ts";
import { decodeSacn, multicastGroup, SACN_RULES } from "./sacn.ts";
import { Sources } from "./sources.ts";

const ANY = "0.0.0.0";

export interface Listening {
  readonly protocol: "Art-Net" | "sACN";
  readonly universe: number;
  readonly address: string;
  readonly port: number;
  /** Of the Bricklet, for the node's name. */
  readonly uid: string;
  warn(message: string): void;
}

/** Opens the UDP socket, whose packets then flow into `sources`. The caller closes it. */
export async function openReceiver({
  protocol,
  universe,
  address,
  port,
  uid,
  warn,
}: Listening): Promise<{ socket: Socket; sources: Sources }> {
  const sources = new Sources(protocol === "sACN" ? SACN_RULES : ARTNET_RULES);
  const socket = createSocket("udp4");
  socket.on("message", (packet, sender) => {
    const update = protocol === "sACN" ? decodeSacn(packet, universe) : decodeArtDmx(packet, universe, sender.address);
    if (update) sources.accept(update, performance.now());
    if (protocol === "sACN" || !isArtPoll(packet) || sender.port === 0) return;
    const reply = encodePollReply(
      addressFacing(socket, sender),
      universe,
      uid,
      sources.merged(performance.now()) !== undefined,
    );
    socket.send(reply, sender.port, sender.address, () => {});
  });
  await once(socket.bind(port, address), "listening").catch((error) => {
    socket.close();
    throw bindFailure(address, port, error);
  });
  socket.on("error", (error) => warn(messageOf(error)));
  try {
    // A socket on one address gets no multicast, so only one on all of them joins the group.
    if (protocol === "sACN" && address === ANY) socket.addMembership(multicastGroup(universe));
  } catch (error) {
    warn(`only unicast will arrive, as joining ${multicastGroup(universe)} failed: ${messageOf(error)}`);
  }
  return { socket, sources };
}

/** Our address as the sender can reach it. */
function addressFacing(socket: Socket, sender: RemoteInfo): string {
  const bound = socket.address().address;
  if (bound !== ANY) return bound;
  const bits = (ip: string): number => ip.split(".").reduce((sum, part) => (sum << 8) | Number(part), 0);
  const own = Object.values(networkInterfaces()).flatMap(
    (list) => list?.filter(({ family }) => family === "IPv4") ?? [],
  );
  const neighbour = own.find(({ address, netmask }) => ((bits(address) ^ bits(sender.address)) & bits(netmask)) === 0);
  return (neighbour ?? own.find(({ internal }) => !internal))?.address ?? ANY;
}
