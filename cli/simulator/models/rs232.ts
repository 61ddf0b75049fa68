import type { Hardware, Model } from "../model.ts";
import { SerialPort } from "./serial-port.ts";

const MESSAGE_SIZE = 60;
/** Also the most frames that the callback's one byte can count. */
const BUFFER_SIZE = 255;
const OVERRUN = 1;

export function rs232(hardware: Hardware): Model {
  const port = new SerialPort(hardware, {
    capacity: () => BUFFER_SIZE,
    onOverrun: () => hardware.emit("error", OVERRUN),
    deliver(characters) {
      while (characters.length > 0) hardware.emit("read", ...withLength(characters.splice(0, MESSAGE_SIZE)));
    },
  });
  return {
    ...port.hooks,
    handlers: {
      write: (message: string[], length: number) => {
        port.send(message.slice(0, length));
        return [length];
      },
      read: () => withLength(port.take(MESSAGE_SIZE)),
      "read-frame": () =>
        withLength(port.received.length < port.frameSize ? [] : port.take(Math.min(port.frameSize, MESSAGE_SIZE))),
    },
  };
}

function withLength(characters: string[]): [string[], number] {
  return [characters, characters.length];
}
