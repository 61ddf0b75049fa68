import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";
import { canDialBare, dialBare } from "./bare-link.ts";
import { type Endpoint, labelOf } from "./endpoint.ts";
import type { Link } from "./link.ts";

const CONNECT_TIMEOUT_MS = 5000;

/** Connects, or throws an error that says what to check. */
export async function openLink(endpoint: Endpoint): Promise<Link> {
  const { host, port } = endpoint;
  try {
    if (host !== "localhost") return await attempt(host, port);
    // Brick Daemon listens on IPv4 by default, and going there directly also spares the resolver's start-up.
    return await attempt("127.0.0.1", port).catch((error) => attempt("::1", port).catch(() => Promise.reject(error)));
  } catch (error) {
    throw new TinkerforgeError("socket", `cannot connect to ${labelOf(endpoint)}: ${advice(error)}`, { cause: error });
  }
}

async function attempt(host: string, port: number): Promise<Link> {
  const dial = canDialBare(host) ? dialBare : (await import("./net-link.ts")).dialNet;
  let timer: NodeJS.Timeout | undefined;
  let link: Link | undefined;
  const error = await new Promise<Error | undefined>((resolve) => {
    link = dial(host, port, resolve);
    timer = setTimeout(() => resolve(new Error(`no answer within ${CONNECT_TIMEOUT_MS} ms`)), CONNECT_TIMEOUT_MS);
  });
  clearTimeout(timer);
  if (!error) return link as Link;
  link?.destroy();
  throw error;
}

function advice(error: unknown): string {
  const code = systemCodeOf(error);
  if (code === "ECONNREFUSED") {
    return "connection refused. Check that Brick Daemon is running and that --host and --port name it; without hardware, start 'tinkerforge simulate'";
  }
  if (code === "ENOTFOUND" || code === "EAI_AGAIN") {
    return "the host name is unknown. Check --host and TINKERFORGE_HOST";
  }
  return `${code ?? messageOf(error)}. Check --host, --port and the network`;
}
