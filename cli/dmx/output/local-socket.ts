// Named sockets through which this machine's `dmx` commands find each other. The kernel frees a name when its
// process dies, where a lock file would keep `blackout` waiting until it counts as stale.
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemCodeOf } from "../../protocol/errors.ts";

/** Node releases differ in how they pad a shorter abstract name. */
const ABSTRACT_NAME_LENGTH = 108;
const MAX_MESSAGE_LENGTH = 8192;
const IS_ABSTRACT = process.platform === "linux";

function pathOf(name: string): string {
  return IS_ABSTRACT
    ? `\0tinkerforge-${name}`.padEnd(ABSTRACT_NAME_LENGTH, ".")
    : join(tmpdir(), `tinkerforge-${name}.sock`);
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
    await once(server.listen(pathOf(name)), "listening");
  } catch (error) {
    if (systemCodeOf(error) === "EADDRINUSE") return undefined;
    throw error;
  }
  return () => {
    server.close();
    for (const caller of callers) caller.destroy();
  };
}

/**
 * Sends a line to whoever has the name, and resolves to all they answer before they hang up; undefined if that takes
 * too long.
 */
export function callName(name: string, message: string, limitMs: number): Promise<string | undefined> {
  return new Promise((resolve) => {
    let answer: string | undefined = "";
    const socket = connect(pathOf(name), () => socket.write(`${message}\n`));
    const timer = setTimeout(() => {
      answer = undefined;
      socket.destroy();
    }, limitMs);
    socket.setEncoding("latin1").on("data", (chunk) => {
      answer += String(chunk);
    });
    // Without abstract names, a dead process leaves its socket's file behind.
    socket.on(
      "error",
      (error) => !IS_ABSTRACT && systemCodeOf(error) === "ECONNREFUSED" && rmSync(pathOf(name), { force: true }),
    );
    socket.on("close", () => {
      clearTimeout(timer);
      resolve(answer);
    });
  });
}
