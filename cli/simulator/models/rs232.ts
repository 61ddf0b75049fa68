import { RS232_BAUD_RATES, RS232_SEND_CAPACITY } from "../../devices/rs232.ts";
import { demand, type Hardware, type Model } from "../model.ts";
import { SerialPort } from "./serial-port.ts";

const MESSAGE_SIZE = 60;
const RING_CAPACITY = 99;
const RECEIVE_FIFO_SIZE = 64;
const MAX_PARITY = 4;
const OVERRUN = 1;

type Configuration = [baud: number, parity: number, stop: number, word: number, rtsCts: number, xonXoff: number];

/** Follows firmware 2.0.4, which checks the line settings only, and keeps them in its EEPROM. */
export function rs232(hardware: Hardware): Model {
  const saved = hardware.retained.get("configuration") as Configuration | undefined;
  if (saved) hardware.generic("set-configuration", ...saved);
  const port = new SerialPort(hardware, {
    line() {
      const [rate, parity, stopBits, wordLength, , xonXoff] = hardware.generic<Configuration>("get-configuration");
      return { baud: RS232_BAUD_RATES[rate] as number, parity, stopBits, wordLength, usesXonXoff: xonXoff === 1 };
    },
    capacity: () => ({ send: RS232_SEND_CAPACITY, receive: RING_CAPACITY + RECEIVE_FIFO_SIZE }),
    visible: RING_CAPACITY,
    onOverrun: () => hardware.emit("error", OVERRUN),
    deliver(characters) {
      while (characters.length > 0) hardware.emit("read", ...withLength(characters.splice(0, MESSAGE_SIZE)));
    },
  });
  return {
    ...port.hooks,
    isLenient: true,
    handlers: {
      write: (message: string[], length: number) => [port.send(message.slice(0, length))],
      read: () => withLength(port.take(MESSAGE_SIZE)),
      // It does not wait for the frame to be whole.
      "read-frame": () => withLength(port.take(Math.min(port.frameSize, MESSAGE_SIZE))),
      "set-configuration": (...configuration: Configuration) => {
        const [rate, parity, stopBits, wordLength, rtsCts, xonXoff] = configuration;
        demand(rate < RS232_BAUD_RATES.length && parity <= MAX_PARITY && rtsCts <= 1 && xonXoff <= 1);
        demand((stopBits === 1 || stopBits === 2) && wordLength >= 5 && wordLength <= 8);
        hardware.generic("set-configuration", ...configuration);
        hardware.retained.set("configuration", configuration);
        port.reconfigure();
      },
    },
  };
}

function withLength(characters: string[]): [string[], number] {
  return [characters, characters.length];
}
