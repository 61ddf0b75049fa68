import { demand, type Hardware, type Model } from "../model.ts";
import { SerialPort } from "./serial-port.ts";

const TOTAL_BUFFER_SIZE = 10240;

export function rs232V2(hardware: Hardware): Model {
  const bufferSizes = (): [send: number, receive: number] => hardware.generic("get-buffer-config");
  let overruns = 0;
  let outgoing: string[] = [];
  const port = new SerialPort(hardware, {
    capacity: () => bufferSizes()[1],
    deliver: (characters) => hardware.emit("read", characters.slice(0, 0xffff)),
    onOverrun: () => hardware.emit("error-count", ++overruns, 0),
  });
  return {
    ...port.hooks,
    handlers: {
      // A message goes out whole, or as far as it fits the send buffer.
      "write-low-level": (length: number, offset: number, chunk: string[]) => {
        if (offset === 0) outgoing = [];
        const taken = chunk.slice(0, Math.max(0, Math.min(length - offset, bufferSizes()[0] - outgoing.length)));
        outgoing.push(...taken);
        if (taken.length < chunk.length || offset + chunk.length >= length) port.send(outgoing.splice(0));
        return [taken.length];
      },
      read: (length: number) => [port.take(length)],
      "set-buffer-config": (send: number, receive: number) => {
        demand(send + receive === TOTAL_BUFFER_SIZE);
        hardware.generic("set-buffer-config", send, receive);
        port.received = [];
      },
      "get-buffer-status": () => [outgoing.length, port.received.length],
      "get-error-count": () => [overruns, 0],
    },
  };
}
