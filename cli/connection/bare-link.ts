// Loading and warming up `node:net` and its streams takes as long as all the rest of a `call`, so this link uses
// the TCP handle underneath them. That is no public interface: it is used only on Node releases it was tried on.
import { type Dial, type Link, READ_SIZE } from "./link.ts";

const TRIED_NODE_VERSIONS = /^v(20|22|24)\./;
const OCTET = "(25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const END_OF_FILE = -4095;

interface Completion {
  oncomplete(status: number): void;
  /** Keeps the bytes of a queued write alive. */
  buffer?: Buffer;
}

interface Handle {
  onread(): void;
  useUserBuffer(buffer: Buffer): void;
  setNoDelay(isOn: boolean): number;
  connect(request: Completion, address: string, port: number): number;
  readStart(): number;
  readStop(): number;
  writeBuffer(request: Completion, bytes: Buffer): number;
  shutdown(request: Completion): number;
  close(): void;
}

type Bindings = Record<"TCPConnectWrap" | "WriteWrap" | "ShutdownWrap", new () => Completion> &
  Record<"kReadBytesOrError" | "kLastWriteWasAsync", number> & {
    TCP: new (type: number) => Handle;
    constants: { SOCKET: number };
    streamBaseState: Int32Array;
  };

/** Whether `dialBare` can reach `host`: an IPv4 address, on a Node that allows it without a warning. */
export function canDialBare(host: string): boolean {
  const { version, execArgv, env } = process;
  const hasNodeOptions =
    /deprecation|permission/.test(`${execArgv} ${env.NODE_OPTIONS}`) || env.NODE_PENDING_DEPRECATION;
  return (
    TRIED_NODE_VERSIONS.test(version) &&
    !hasNodeOptions &&
    (host === "127.0.0.1" || new RegExp(`^(${OCTET}\\.){3}${OCTET}$`).test(host))
  );
}

export const dialBare: Dial = (host, port, onResult) => {
  const { binding } = process as unknown as { binding(name: string): Bindings };
  const [tcp, stream] = [binding("tcp_wrap"), binding("stream_wrap")];
  const handle = new tcp.TCP(tcp.constants.SOCKET);
  const request = new tcp.TCPConnectWrap();
  request.oncomplete = (status) => report(status, onResult);
  handle.setNoDelay(true);
  const status = handle.connect(request, host, port);
  if (status !== 0) report(status, onResult);
  return linkOn(handle, stream);
};

function linkOn(handle: Handle, stream: Bindings): Link {
  const state = stream.streamBaseState;
  let isOpen = true;
  return {
    write(bytes, onTaken = () => {}) {
      const request = new stream.WriteWrap();
      request.oncomplete = (status) => report(status, onTaken);
      request.buffer = bytes;
      const status = isOpen ? handle.writeBuffer(request, bytes) : END_OF_FILE;
      if (status !== 0 || !state[stream.kLastWriteWasAsync]) report(status, onTaken);
    },
    end() {
      const request = new stream.ShutdownWrap();
      request.oncomplete = () => {};
      if (isOpen) handle.shutdown(request);
    },
    destroy() {
      if (isOpen) handle.close();
      isOpen = false;
    },
    setReading: (isOn) => isOpen && (isOn ? handle.readStart() : handle.readStop()),
    listen(onData, onEnd) {
      const buffer = Buffer.allocUnsafeSlow(READ_SIZE);
      handle.useUserBuffer(buffer);
      handle.onread = () => {
        const count = state[stream.kReadBytesOrError] as number;
        if (count > 0) onData(Buffer.from(buffer.subarray(0, count)));
        else if (count < 0) report(count === END_OF_FILE ? 0 : count, onEnd);
      };
      handle.readStart();
    },
  };
}

/** Passes on a libuv status as nothing or as a system error. */
function report(status: number, listener: (error?: Error) => void): void {
  if (status === 0) listener();
  else {
    void import("node:util").then(({ getSystemErrorName }) => {
      const code = getSystemErrorName(status);
      listener(Object.assign(new Error(code), { code }));
    });
  }
}
