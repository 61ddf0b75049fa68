import { createServer, type Socket } from "node:net";
import { bindServer, isLoopback } from "../../connection/bind.ts";
import { checkPort, labelOf } from "../../connection/endpoint.ts";
import { untilAborted } from "../../connection/pause.ts";
import { Receipts } from "../../connection/receipts.ts";
import { parseInteger } from "../../grammar/global-options.ts";
import { LISTEN_OPTIONS } from "../../grammar/options.ts";
import type { Given, WordReader } from "../../grammar/word-reader.ts";
import { messageOf, TinkerforgeError } from "../../protocol/errors.ts";
import { noteLine, type Session } from "../../session/session.ts";
import { errorLine } from "../lines/run-line.ts";
import { Client } from "./client.ts";

const DEFAULT_ADDRESS = "0.0.0.0";
const DEFAULT_PORT = "4217";
const MAX_CLIENTS = 512;
const KEEP_ALIVE_MS = 10_000;
const LAST_WORDS_MS = 1000;

export async function listen(reader: WordReader, session: Session): Promise<void> {
  const given = reader.remainingOptions(LISTEN_OPTIONS);
  if (given.has("help")) return (await import("../help.ts")).printCommandHelp(session.host, "listen");
  const port = checkPort("--port", parseInteger("--port", given.get("port") ?? DEFAULT_PORT));
  const { host } = session;
  // A log that nobody reads must not stop the clients.
  const warn = (message: string): void => (host.stderr.offer ?? host.stderr.write).call(host.stderr, noteLine(message));
  const clients = new Clients(sessionForClients({ ...session, warn }, given));
  const server = createServer({
    allowHalfOpen: true,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  server.on("connection", (socket) => clients.admit(socket));

  const bound = await bindServer(server, given.get("address") ?? DEFAULT_ADDRESS, port);
  server.on("error", (error) => warn(`cannot accept a client: ${messageOf(error)}`));
  warn(`listening on ${labelOf(bound)} for the daemon at ${labelOf(session.settings)}`);
  if (!isLoopback(bound.host)) warn(exposureWarning(given.has("enable-execute")));
  await untilAborted(host.signal);
  server.close();
  await clients.closeAll();
}

function exposureWarning(canExecute: boolean): string {
  const power = canExecute ? "control the devices and run any shell command" : "control the devices";
  return `warning: anyone who can reach this port can ${power}; --address 127.0.0.1 keeps it to this machine`;
}

/** Lines inherit the global options, but the secret reaches neither them nor the commands they execute. */
function sessionForClients(session: Session, given: Given): Session {
  const { TINKERFORGE_SECRET, ...env } = session.host.env;
  return {
    ...session,
    host: { ...session.host, env },
    settings: { ...session.settings, secret: "" },
    isLineMode: true,
    receipts: new Receipts((doubt) => session.warn(doubt.message)),
    disabled: new Set(["host", "port", "execute"].filter((name) => !given.has(`enable-${name}`))),
  };
}

class Clients {
  private readonly admitted = new Map<Socket, Client>();

  constructor(private readonly session: Session) {}

  admit(socket: Socket): void {
    const peer = labelOf({ host: socket.remoteAddress ?? "unknown", port: socket.remotePort ?? 0 });
    const log = (message: string): void => this.session.warn(`${peer} ${message}`);
    if (this.admitted.size >= MAX_CLIENTS && !this.makeRoom()) {
      log("refused: too many clients");
      socket.on("error", () => {}).resume();
      socket.end(
        errorLine(
          new TinkerforgeError("other", `too many clients; the limit is ${MAX_CLIENTS}`),
          this.session.settings,
        ),
      );
      setTimeout(() => socket.destroy(), LAST_WORDS_MS).unref();
      return;
    }
    log("connected");
    this.admitted.set(socket, new Client(socket, { ...this.session, warn: log }));
    socket.on("close", () => {
      this.admitted.delete(socket);
      log("disconnected");
    });
  }

  /** Gives the output that is on its way a moment to leave. */
  async closeAll(): Promise<void> {
    const closing = [...this.admitted].map(([socket, client]) => {
      client.stop();
      const timer = setTimeout(() => socket.destroy(), LAST_WORDS_MS);
      socket.destroySoon();
      return new Promise((resolve) => socket.once("close", () => resolve(clearTimeout(timer))));
    });
    await Promise.all(closing);
  }

  /** The oldest half-closed client is the likeliest to have left unnoticed. */
  private makeRoom(): boolean {
    const [socket, client] = [...this.admitted].find(([, each]) => each.isHalfClosed) ?? [];
    client?.dismiss("its place is needed for a new client");
    return socket !== undefined && this.admitted.delete(socket);
  }
}
