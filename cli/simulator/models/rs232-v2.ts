import { counterInput, demand, type Hardware, type Model } from "../model.ts";
import { SerialPort } from "./serial-port.ts";

const TOTAL_BUFFER_SIZE = 10240;
const SEND_FIFO_SIZE = 32;
const SOFTWARE_FLOW_CONTROL = 1;

/** Follows firmware 2.0.5. */
export function rs232V2(hardware: Hardware): Model {
  let overruns = 0;
  let parityErrors = 0;
  const port = new SerialPort(hardware, {
    line() {
      const [baud, parity, stopBits, wordLength, flowControl] =
        hardware.generic<[number, number, number, number, number]>("get-configuration");
      return { baud, parity, stopBits, wordLength, usesXonXoff: flowControl === SOFTWARE_FLOW_CONTROL };
    },
    capacity() {
      // A ring buffer keeps one place free.
      const [send, receive] = hardware.generic<[number, number]>("get-buffer-config");
      return { send: send - 1 + SEND_FIFO_SIZE, receive: receive - 1 };
    },
    deliver: (characters) => hardware.emit("read", characters.slice(0, 0xffff)),
    onOverrun(lost) {
      overruns += lost;
      hardware.emit("error-count", overruns, parityErrors);
    },
  });
  return {
    ...port.hooks,
    handlers: {
      "write-low-level": (length: number, offset: number, chunk: string[]) => [
        // The firmware compares without a sign, so a chunk past the end is taken whole.
        port.send(offset > length ? chunk : chunk.slice(0, length - offset)),
      ],
      read: (length: number) => [port.take(length)],
      "set-configuration": (...settings: number[]) => {
        port.clear();
        hardware.generic("set-configuration", ...settings);
        port.reconfigure();
      },
      "set-buffer-config": (send: number, receive: number) => {
        demand(send + receive === TOTAL_BUFFER_SIZE);
        port.clear();
        hardware.generic("set-buffer-config", send, receive);
      },
      "get-buffer-status": () => {
        const { send, receive } = port.used();
        // The firmware has the two fields the wrong way round.
        return [receive, Math.max(0, send - SEND_FIFO_SIZE)];
      },
      "get-error-count": () => [overruns, parityErrors],
    },
    inputs: {
      ...port.hooks.inputs,
      "get-error-count.error-count-overrun": counterInput((count) => {
        overruns = count;
      }),
      "get-error-count.error-count-parity": counterInput((count) => {
        parityErrors = count;
      }),
    },
  };
}
