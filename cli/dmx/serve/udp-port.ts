import { createSocket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { messageOf, TinkerforgeError } from "../../protocol/errors.ts";

export interface UdpPort {
  send(packet: Buffer): Promise<void>;
  close(): Promise<void>;
}

interface Route {
  readonly host: string;
  readonly port: number;
  readonly sourcePort?: number;
  /** The address of the interface that multicast leaves by. */
  readonly via?: string;
}

/** The socket stays unconnected, since a receiver that is not up yet is no failure. */
export async function openUdpPort({ host, port, sourcePort = 0, via }: Route): Promise<UdpPort> {
  const { address } = await lookup(host, 4).catch((cause) => {
    throw new TinkerforgeError("socket", "the host name is unknown", { cause });
  });
  const socket = createSocket({ type: "udp4", reuseAddr: sourcePort !== 0 });
  const close = (): Promise<void> => new Promise((resolve) => socket.close(resolve));
  try {
    await once(socket.bind(sourcePort, address.startsWith("127.") ? "127.0.0.1" : undefined), "listening");
    socket.on("error", () => {}).setBroadcast(true);
    if (via) socket.setMulticastInterface(via);
  } catch (cause) {
    await close();
    throw new TinkerforgeError("socket", messageOf(cause), { cause });
  }
  return {
    send: (packet) =>
      new Promise((resolve, reject) =>
        socket.send(packet, port, address, (error) => (error ? reject(error) : resolve())),
      ),
    close,
  };
}
