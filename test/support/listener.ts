import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished } from "vitest";
import { start, Transcript } from "./cli.ts";

/** Runs `listen` on a free loopback port until the test ends. */
export async function startListener(args, options) {
  const command = start([...args, "--address", "127.0.0.1", "--port", "0"], options);
  onTestFinished(() => command.interrupt());
  const port = Number((await command.stderr.until(/listening on 127.0.0.1:(\d+)/))[1]);

  async function open() {
    const socket = connect({ host: "127.0.0.1", port, noDelay: true });
    const reply = new Transcript();
    socket.on("data", (data) => reply.write(data)).on("error", () => {});
    const closed = new Promise((resolve) => socket.on("close", () => resolve(reply.text)));
    await once(socket, "connect");
    return { socket, reply, closed };
  }

  /** Sends text on a connection of its own and resolves to all that comes back. */
  async function ask(text) {
    const { socket, closed } = await open();
    socket.end(text);
    return closed;
  }
  return { ...command, port, open, ask };
}
