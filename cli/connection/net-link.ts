import { connect } from "node:net";
import type { Dial } from "./link.ts";

/** A link on Node's public socket class, which reaches any host. */
export const dialNet: Dial = (host, port, onResult) => {
  const socket = connect({ host, port, noDelay: true }, onResult).on("error", onResult);
  return {
    write: (bytes, onTaken) => socket.write(bytes, onTaken),
    end: () => socket.end(),
    destroy: () => socket.destroy(),
    listen: (onData, onEnd) => socket.on("data", onData).on("error", onEnd).on("end", onEnd),
  };
};
