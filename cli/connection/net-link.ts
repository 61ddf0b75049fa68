import { connect } from "node:net";
import { type Dial, READ_SIZE } from "./link.ts";

/** A link on Node's public socket class, which reaches any host. */
export const dialNet: Dial = (host, port, onResult) => {
  let deliver = (_chunk: Buffer): void => {};
  const callback = (count: number, buffer: Uint8Array): true => {
    deliver(Buffer.from(buffer.subarray(0, count)));
    return true;
  };
  const onread = { buffer: Buffer.allocUnsafeSlow(READ_SIZE), callback };
  const socket = connect({ host, port, noDelay: true, onread }, onResult).on("error", onResult);
  return {
    write: (bytes, onTaken) => socket.write(bytes, onTaken),
    end: () => socket.end(),
    destroy: () => socket.destroy(),
    setReading: (isOn) => (isOn ? socket.resume() : socket.pause()),
    listen(onData, onEnd) {
      deliver = onData;
      socket.on("error", onEnd).on("end", onEnd);
    },
  };
};
