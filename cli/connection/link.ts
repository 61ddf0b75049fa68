/** An open TCP connection, as little of one as the protocol needs. */
export interface Link {
  /** `onTaken` hears when the system has the bytes, or that it never will. */
  write(bytes: Buffer, onTaken?: (error?: Error | null) => void): void;
  /** Closes the sending side once all is written. */
  end(): void;
  destroy(): void;
  /** Stops reading, or goes on with it. */
  setReading(isOn: boolean): void;
  /** Starts reading. `onEnd` gets an error unless the peer closed in good order. */
  listen(onData: (chunk: Buffer) => void, onEnd: (error?: Error) => void): void;
}

/** Starts to connect and returns the link, so that it can be destroyed if that takes too long. */
export type Dial = (host: string, port: number, onResult: (error?: Error) => void) => Link;

/** Small reads are mostly dealt with between two garbage collections, which keeps the heap small under a flood. */
export const READ_SIZE = 8192;
