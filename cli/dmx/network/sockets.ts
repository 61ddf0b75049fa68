import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { type NetworkInterfaceInfo, networkInterfaces } from "node:os";
import { bindFailure, isLoopback } from "../../connection/bind.ts";
import { messageOf, systemCodeOf } from "../../protocol/errors.ts";

const ANY = "0.0.0.0";

type Warn = (message: string) => void;

/** Binds with address reuse, as other lighting programs do. `address` may be an interface's name. */
export async function bindShared(address: string, port: number): Promise<{ socket: Socket; isShared: boolean }> {
  const host = ownAddresses().find(({ name }) => name === address)?.address ?? address;
  try {
    // Only a bind without reuse shows whether the port is taken, and is sure to get a free one for port 0.
    const probe = await bind(host, port, false).catch((error) => {
      if (systemCodeOf(error) !== "EADDRINUSE") throw error;
    });
    const chosen = probe?.address().port ?? port;
    if (probe) await once(probe.close(), "close");
    return { socket: await bind(host, chosen, true), isShared: !probe };
  } catch (error) {
    throw bindFailure(host, port, error);
  }
}

/** Joins a multicast group on the interface of `socket`, or on all. Resolves to any further socket that this needs. */
export async function joinGroup(socket: Socket, group: string, warn: Warn): Promise<Socket[]> {
  const { address, port } = socket.address();
  // Linux would also pass on what other programs have joined on other interfaces, which a loopback bridge must not get.
  if (isLoopback(address)) return [];
  const failed = (where: string, error: unknown): undefined =>
    void warn(`only unicast will arrive on ${where}, as joining ${group} failed: ${messageOf(error)}`);
  // Except on Windows, a socket on one address gets no multicast.
  const member =
    address === ANY || process.platform === "win32"
      ? socket
      : await bind(group, port, true).catch((error) => failed(address, error));
  if (!member) return [];
  const all = new Map(ownAddresses().map((own) => [own.name, own.address]));
  for (const [name, own] of address === ANY ? all : [[address, address] as const]) {
    try {
      member.addMembership(group, own);
    } catch (error) {
      failed(name, error);
    }
  }
  return member === socket ? [] : [member];
}

/** Our address as `peer` can reach it. */
export function addressFacing(socket: Socket, peer: string): string {
  const bound = socket.address().address;
  if (bound !== ANY) return bound;
  const bits = (ip: string): number => ip.split(".").reduce((sum, part) => (sum << 8) | Number(part), 0);
  const own = ownAddresses();
  const neighbour = own.find(({ address, netmask }) => ((bits(address) ^ bits(peer)) & bits(netmask)) === 0);
  return (neighbour ?? own.find(({ internal }) => !internal))?.address ?? ANY;
}

async function bind(address: string, port: number, reuseAddr: boolean): Promise<Socket> {
  const socket = createSocket({ type: "udp4", reuseAddr });
  await once(socket.bind(port, address), "listening").catch((error) => {
    socket.close();
    throw error;
  });
  return socket;
}

function ownAddresses(): (NetworkInterfaceInfo & { name: string })[] {
  return Object.entries(networkInterfaces()).flatMap(([name, list = []]) =>
    list.filter(({ family }) => family === "IPv4").map((info) => ({ ...info, name })),
  );
}
