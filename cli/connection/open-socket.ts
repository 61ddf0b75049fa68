import { connect, type Socket } from "node:net";
import { messageOf, systemCodeOf, TinkerforgeError } from "../protocol/errors.ts";
import { type Endpoint, labelOf } from "./endpoint.ts";

const CONNECT_TIMEOUT_MS = 5000;
/** Small reads are mostly dealt with between two garbage collections, which keeps the heap small under a flood. */
const READ_SIZE = 8192;

/** Connects, or throws an error that says what to check. */
export async function openSocket(endpoint: Endpoint, onData: (chunk: Buffer) => void): Promise<Socket> {
  const attempt = (host: string): Promise<Socket> => dial(host, endpoint.port, onData);
  try {
    if (endpoint.host !== "localhost") return await attempt(endpoint.host);
    // Brick Daemon listens on IPv4 by default, and going there directly also spares the resolver's start-up.
    return await attempt("127.0.0.1").catch((error) => attempt("::1").catch(() => Promise.reject(error)));
  } catch (error) {
    throw new TinkerforgeError("socket", `cannot connect to ${labelOf(endpoint)}: ${advice(error)}`, { cause: error });
  }
}

function dial(host: string, port: number, onData: (chunk: Buffer) => void): Promise<Socket> {
  const callback = (count: number, buffer: Uint8Array): true => {
    onData(Buffer.from(buffer.subarray(0, count)));
    return true;
  };
  return new Promise((resolve, reject) => {
    const socket = connect({
      host,
      port,
      noDelay: true,
      onread: { buffer: Buffer.allocUnsafeSlow(READ_SIZE), callback },
    });
    const timer = setTimeout(
      () => socket.destroy(new Error(`no answer within ${CONNECT_TIMEOUT_MS} ms`)),
      CONNECT_TIMEOUT_MS,
    );
    socket.on("error", (error) => {
      clearTimeout(timer);
      reject(error);
    });
    socket.on("connect", () => {
      clearTimeout(timer);
      resolve(socket);
    });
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
