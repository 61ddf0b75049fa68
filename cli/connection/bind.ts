import { once } from "node:events";
import type { AddressInfo, Server } from "node:net";
import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";
import { labelOf } from "./endpoint.ts";

const REASONS: Readonly<Record<string, string>> = {
  EADDRINUSE: "the port is in use; stop the other program or choose another with --port",
  EADDRNOTAVAIL: "this machine does not have that address",
  EACCES: "permission denied; ports below 1024 need root",
  ENOTFOUND: "the host name is unknown",
};

/** Makes a TCP server listen, and resolves to where it does. */
export async function bindServer(server: Server, host: string, port: number): Promise<{ host: string; port: number }> {
  await once(server.listen({ host, port }), "listening").catch((error) =>
    Promise.reject(bindFailure(host, port, error)),
  );
  const bound = server.address() as AddressInfo;
  return { host: bound.address, port: bound.port };
}

export function bindFailure(host: string, port: number, cause: unknown): TinkerforgeError {
  const reason = REASONS[systemCodeOf(cause) ?? ""] ?? messageOf(cause);
  return new TinkerforgeError("socket", `cannot listen on ${labelOf({ host, port })}: ${reason}`, { cause });
}

export function isLoopback(address: string): boolean {
  return /^(::ffff:)?127\./.test(address) || address === "::1";
}
