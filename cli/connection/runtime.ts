// The one place that knows of Bun, which the standalone executable is built with.

export const IS_STANDALONE = "Bun" in globalThis;

/** As much of Node's socket as a connection needs. */
export interface Wire {
  on(event: "connect" | "end" | "error", listener: (error?: Error) => void): Wire;
  write(bytes: Uint8Array, onTaken: (error?: Error | null) => void): unknown;
  /** Closes the sending side. */
  end(): unknown;
  destroy(): unknown;
  pause(): unknown;
  resume(): unknown;
}

type BunSocket = Record<"shutdown" | "close" | "pause" | "resume", () => void> & {
  write(bytes: Uint8Array): number;
  setNoDelay(isOn: boolean): void;
};
declare const Bun: { connect(options: object): Promise<unknown> };

/** Bun's own socket, since its `node:net` would be a fifth of a getter's time. */
export function connectOnBun(hostname: string, port: number, onData: (bytes: Uint8Array) => void): Wire {
  const listeners: [event: string, listener: (error?: Error) => void][] = [];
  const unsent: { bytes: Uint8Array; onTaken(error?: Error): void }[] = [];
  let socket: BunSocket | undefined;
  let isClosed = false;
  const emit = (event: string, error?: Error): void => {
    for (const [name, listener] of [...listeners]) if (name === event) listener(error);
  };
  const drain = (): void => {
    for (let next = unsent[0]; next; next = unsent[0]) {
      const count = isClosed ? -1 : (socket?.write(next.bytes) ?? 0);
      if (count >= 0) next.bytes = next.bytes.subarray(count);
      if (count >= 0 && next.bytes.length > 0) return;
      unsent.shift();
      queueMicrotask(next.onTaken.bind(undefined, count < 0 ? new Error("closed") : undefined));
    }
  };
  const close = (_: unknown, error?: Error): void => {
    isClosed = true;
    emit(error ? "error" : "end", error);
    drain();
  };
  const open = (opened: BunSocket): void => {
    socket = opened;
    opened.setNoDelay(true);
    // It may be called before `connect` has returned.
    queueMicrotask(() => (isClosed ? opened.close() : emit("connect")));
  };
  const data = (_: unknown, bytes: Uint8Array): void => onData(bytes);
  Bun.connect({ hostname, port, socket: { open, data, drain, close, error: close } }).catch((error) =>
    close(undefined, error),
  );
  const wire: Wire = {
    on(event, listener) {
      listeners.push([event, listener]);
      return wire;
    },
    write(bytes, onTaken) {
      unsent.push({ bytes, onTaken });
      const wasIdle = unsent.length === 1;
      if (wasIdle) drain();
    },
    end: () => socket?.shutdown(),
    destroy() {
      isClosed = true;
      socket?.close();
    },
    pause: () => socket?.pause(),
    resume: () => socket?.resume(),
  };
  return wire;
}
