import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";
import { type Endpoint, labelOf } from "./endpoint.ts";
import { connectOnBun, IS_STANDALONE, type Wire } from "./runtime.ts";

const CONNECT_TIMEOUT_MS = 5000;
/** Small reads are mostly dealt with between two garbage collections, which keeps the heap small under a flood. */
const READ_SIZE = 8192;

/** Connects, or throws an error that says what to check. */
export async function openSocket(endpoint: Endpoint, onData: (chunk: Buffer) => void): Promise<Wire> {
  const attempt = (host: string): Promise<Wire> => dial(host, endpoint.port, onData);
  try {
    if (endpoint.host !== "localhost") return await attempt(endpoint.host);
    // Brick Daemon listens on IPv4 by default, and going there directly also spares the resolver's start-up.
    return await attempt("127.0.0.1").catch((error) => attempt("::1").catch(() => Promise.reject(error)));
  } catch (error) {
    throw new TinkerforgeError("socket", `cannot connect to ${labelOf(endpoint)}: ${advice(error)}`, { cause: error });
  }
}

function dial(host: string, port: number, onData: (chunk: Buffer) => void): Promise<Wire> {
  const deliver = (bytes: Uint8Array): true => {
    for (let start = 0; start < bytes.length; start += READ_SIZE)
      onData(Buffer.from(bytes.subarray(start, start + READ_SIZE)));
    return true;
  };
  const onread = {
    buffer: Buffer.allocUnsafeSlow(READ_SIZE),
    callback: (count: number, bytes: Uint8Array) => deliver(bytes.subarray(0, count)),
  };
  // For another machine, start-up matters less than telling apart the ways in which connecting fails.
  const socket: Wire =
    IS_STANDALONE && host === "127.0.0.1"
      ? connectOnBun(host, port, deliver)
      : process.getBuiltinModule("node:net").connect({ host, port, noDelay: true, onread });
  return new Promise((resolve, reject) => {
    const settle = (error?: Error): void => {
      clearTimeout(timer);
      if (!error) return void resolve(socket);
      reject(error);
      socket.destroy();
    };
    const timer = setTimeout(settle, CONNECT_TIMEOUT_MS, new Error(`no answer within ${CONNECT_TIMEOUT_MS} ms`));
    socket.on("error", settle).on("connect", settle);
  });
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
