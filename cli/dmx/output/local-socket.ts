// Named sockets through which this machine's `dmx` commands find each other. The kernel frees a name when its
// process dies, where a lock file would keep `blackout` waiting until it counts as stale.
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemCodeOf, TinkerforgeError } from "../../protocol/errors.ts";

/** Unassigned, and below the ports that the system hands out. */
const PORT = 24223;
const MAX_MESSAGE_LENGTH = 8192;

/**
 * On Linux a name is one of the 16 million loopback addresses. An abstract socket would do, but Node 20 and the
 * standalone runtime have no length of name in common.
 */
function placeOf(name: string): { host: string; port: number } | { path: string } {
  if (process.platform !== "linux") return { path: join(tmpdir(), `tinkerforge-${name}.sock`) };
  // FNV-1a, which spreads similar names well.
  const hash = [...name].reduce((sum, char) => Math.imul(sum ^ char.charCodeAt(0), 0x01000193), 0x811c9dc5) >>> 0;
  return { host: `127.${1 + ((hash >>> 16) % 254)}.${(hash >> 8) & 0xff}.${hash & 0xff}`, port: PORT };
}

/**
 * Takes a name and gets the first line that each caller sends. Resolves to the function that frees it, or to undefined
 * if it is taken.
 */
export async function serveName(
  name: string,
  onMessage: (message: string, caller: Socket) => void,
): Promise<(() => void) | undefined> {
  const callers = new Set<Socket>();
  const server = createServer((caller) => {
    let text = "";
    callers.add(caller);
    caller.on("error", () => {}).on("close", () => callers.delete(caller));
    caller.setEncoding("latin1").on("data", (chunk) => {
      text += chunk;
      if (text.length > MAX_MESSAGE_LENGTH) caller.destroy();
      else if (text.endsWith("\n")) onMessage(text.trimEnd(), caller);
    });
  });
  try {
    await once(server.listen(placeOf(name)), "listening");
  } catch (error) {
    if (systemCodeOf(error) !== "EADDRINUSE") throw error;
    await checkPort();
    return undefined;
  }
  return () => {
    server.close();
    for (const caller of callers) caller.destroy();
  };
}

let checking: Promise<void> | undefined;

/** A program that has the port on every address would look like a holder of every name. */
function checkPort(): Promise<void> {
  const server = createServer();
  checking ??= once(server.listen(placeOf(`probe-${process.pid}`)), "listening").then(
    () => void server.close(),
    (cause) =>
      Promise.reject(
        new TinkerforgeError(
          "socket",
          `another program has TCP port ${PORT}, which the dmx commands need on loopback for their lock`,
          { cause },
        ),
      ),
  );
  return checking;
}

/**
 * Sends a line to whoever has the name, and resolves to all they answer before they hang up; undefined if that takes
 * too long.
 */
export function callName(name: string, message: string, limitMs: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    let answer: string | undefined = "";
    const place = placeOf(name);
    const socket = connect(place, () => socket.write(`${message}\n`));
    const timer = setTimeout(() => {
      answer = undefined;
      socket.destroy();
    }, limitMs);
    socket.setEncoding("latin1").on("data", (chunk) => {
      answer += String(chunk);
    });
    // A dead process leaves its socket's file behind.
    socket.on(
      "error",
      (error) => "path" in place && systemCodeOf(error) === "ECONNREFUSED" && rmSync(place.path, { force: true }),
    );
    socket.on("close", () => {
      clearTimeout(timer);
      resolve(answer);
    });
  });
}
