import { isUtf8 } from "node:buffer";
import type { Socket } from "node:net";
import { Readable } from "node:stream";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { type Line, LineSplitter } from "../lines/line-splitter.ts";
import { errorLine, runLine } from "../lines/run-line.ts";
import { MAX_QUEUED_OUTPUT_BYTES, socketOutput } from "./socket-output.ts";
import { TelnetFilter } from "./telnet-filter.ts";

const MAX_QUEUED_LINES = 1000;
const MAX_QUEUED_BYTES = 2 * 2 ** 20;
/** Longer than a call's default timeout, so that a full queue behind ordinary calls only has to wait. */
const FULL_QUEUE_PATIENCE_MS = 3000;
const ORPHAN_MS = 2000;
const PROBE_INTERVAL_MS = 1000;
const LINES_PER_TURN = 16;
/** How long a dismissed client has to read the reason. */
const FAREWELL_MS = 30_000;
/** The start of a request line, which also fits one too long to be read to its end. */
const HTTP_REQUEST = /^[A-Z][A-Z-]* (\/|\S+ HTTP\/|https?:)/;

/** One connection to `listen`: runs its lines in order and keeps within its limits. */
export class Client {
  /** It has stopped sending; whether it still reads, only a write can tell. */
  isHalfClosed = false;
  private readonly session: Session;
  private readonly left = new AbortController();
  private readonly queue: Line[] = [];
  private queuedBytes = 0;
  private isFirstLine = true;
  private isWorking = false;
  private isWatching = false;
  private stallTimer: NodeJS.Timeout | undefined;

  /** `base.warn` is the log. */
  constructor(
    private readonly socket: Socket,
    base: Session,
  ) {
    const stdout = socketOutput(socket, () =>
      this.dismiss(`more than ${MAX_QUEUED_OUTPUT_BYTES} bytes of output are unread`),
    );
    const host = {
      env: base.host.env,
      stdout,
      stderr: stdout,
      signal: this.left.signal,
      stdin: () => Readable.from([]),
    };
    const watchReader = (): void => {
      this.isWatching = true;
      if (socket.closed) this.stop();
    };
    this.session = { ...base, host: { ...host, watchReader } };
    const telnet = new TelnetFilter();
    const splitter = new LineSplitter();
    socket.on("data", (chunk) => this.left.signal.aborted || this.enqueue(splitter.push(telnet.push(chunk))));
    socket.on("end", () => {
      this.isHalfClosed = true;
      void this.work();
    });
    // A socket that is not being read reports a vanished peer only when it is written to.
    const probe = setInterval(
      () => (this.isHalfClosed || socket.isPaused()) && socket.writableLength === 0 && stdout.write(""),
      PROBE_INTERVAL_MS,
    );
    socket.on("error", () => {});
    socket.on("close", () => {
      clearInterval(probe);
      // Calls sent by a client that did not wait for their answers are still meant.
      if (this.isWorking && !this.isWatching) setTimeout(() => this.stop(), ORPHAN_MS).unref();
      else this.stop();
    });
  }

  /** Ends the connection with an error line after the output so far. */
  dismiss(reason: string): void {
    if (this.left.signal.aborted) return;
    this.session.warn(`dismissed: ${reason}`);
    this.socket.end(errorLine(new TinkerforgeError("other", `disconnected: ${reason}`), this.session.settings));
    this.stop();
    // Unread input would turn the close into a reset, which could cost the client the reason.
    this.socket.resume();
    const timer = setTimeout(() => this.socket.destroy(), FAREWELL_MS);
    this.socket.once("close", () => clearTimeout(timer));
  }

  /** Drops the waiting lines and ends the running one. */
  stop(): void {
    clearTimeout(this.stallTimer);
    this.queue.length = 0;
    this.left.abort();
  }

  private enqueue(lines: readonly Line[]): void {
    if (lines[0] && this.isFirstLine && HTTP_REQUEST.test(lines[0].bytes.toString("latin1"))) {
      // A web page can make a browser post lines of its choice here.
      this.session.warn("closed: it sent an HTTP request");
      this.socket.destroy();
      return;
    }
    for (const line of lines) {
      this.isFirstLine = false;
      this.queue.push(line);
      this.queuedBytes += line.bytes.length;
    }
    void this.work();
    this.regulate();
  }

  /** A full queue stops the reading; one that then does not move ends the connection. */
  private regulate(): void {
    const isFull = this.queue.length > MAX_QUEUED_LINES || this.queuedBytes > MAX_QUEUED_BYTES;
    if (this.left.signal.aborted || (!isFull && !this.stallTimer)) return;
    clearTimeout(this.stallTimer);
    const onStall = (): void =>
      this.socket.writableNeedDrain
        ? this.regulate()
        : this.dismiss(
            `more than ${MAX_QUEUED_LINES} lines or ${MAX_QUEUED_BYTES} bytes wait behind a command that does not end`,
          );
    this.stallTimer = isFull ? setTimeout(onStall, FULL_QUEUE_PATIENCE_MS) : undefined;
    if (isFull) this.socket.pause();
    else this.socket.resume();
  }

  private async work(): Promise<void> {
    if (this.isWorking) return;
    this.isWorking = true;
    for (let line = this.queue.shift(), count = 1; line; line = this.queue.shift(), count++) {
      this.queuedBytes -= line.bytes.length;
      this.regulate();
      await runLine(line, decodeStrictly, this.session);
      this.isWatching = false;
      await this.session.host.stdout.drained?.();
      // Lines that fail without any I/O would otherwise keep the other clients waiting.
      if (count % LINES_PER_TURN === 0) await new Promise(setImmediate);
    }
    this.isWorking = false;
    if (this.isHalfClosed) this.socket.end();
  }
}

function decodeStrictly(bytes: Buffer): string {
  if (!isUtf8(bytes)) throw new TinkerforgeError("syntax", "the line is not valid UTF-8");
  return bytes.toString();
}
