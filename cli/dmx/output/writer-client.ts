import type { Bricklet } from "./bricklet.ts";
import { Call, callName } from "./local-socket.ts";
import { LOCK_TIMEOUT_MS, waitToRetry } from "./lock.ts";
import { encodeRequest, type Request } from "./requests.ts";
import { patched, Writer } from "./writer.ts";

const BLACKOUT_TIMEOUT_MS = 1000;
const OVERRULE_MS = 250;

interface Hosted {
  readonly writer: Writer;
  users: number;
}

/** A writer stays for as long as any change of its process needs it. */
const hosted = new WeakMap<Bricklet, Hosted>();

/** What ends a command's waiting. */
export interface Stops {
  readonly signals: readonly [interrupt: AbortSignal, ...others: (AbortSignal | undefined)[]];
  /** Throws the reason, if there is one. */
  check(): void;
}

/** One change's way to the writer. Where there is none, or it has left, this process becomes the writer. */
export class WriterClient {
  /** As the writer last told it. */
  frame: Uint8Array = new Uint8Array();
  private call: Call | undefined;
  private own: Hosted | undefined;
  /** The name of a writer that a blackout has gone round. */
  private overruled: string | undefined;

  constructor(
    private readonly bricklet: Bricklet,
    private name: string,
    private readonly stops: Stops,
    private readonly isUrgent: boolean,
  ) {}

  /** A new writer gets the request anew, so it is made at the last moment. */
  async ask(makeRequest: () => Request): Promise<void> {
    for (let tries = 0; ; tries++) {
      // The first read waits until the writer is ready. Meanwhile a command that has just woken hears of a blackout.
      if ((this.call || (await this.connect())) && (await this.send(makeRequest))) return;
      const isOverdue = !this.own && this.call?.isOverdue === true;
      this.call = undefined;
      if (this.own?.writer.hasFailed) await this.own.writer.ended;
      this.stops.check();
      if (isOverdue && this.isUrgent) {
        this.overruled = this.name;
        this.name = `${this.name}-${process.pid}`;
      } else await waitToRetry(isOverdue, tries, this.stops.signals[0]);
    }
  }

  async close(): Promise<void> {
    this.call?.hangUp();
    if (!this.own || --this.own.users > 0) return;
    if (hosted.get(this.bricklet) === this.own) hosted.delete(this.bricklet);
    await this.own.writer.close();
  }

  private async connect(): Promise<boolean> {
    if (!this.own) {
      const writer = await Writer.start(this.bricklet, this.name);
      if (writer) hosted.set(this.bricklet, { writer, users: 0 });
      const found = hosted.get(this.bricklet);
      this.own = found?.writer.hasFailed ? undefined : found;
      if (this.own) this.own.users++;
    }
    this.call = new Call(this.name);
    return this.send(() => ({ ask: "read" }));
  }

  private async send(makeRequest: () => Request): Promise<boolean> {
    this.stops.check();
    const request = makeRequest();
    if (this.overruled !== undefined && request.ask === "write") {
      const frame = [...patched(this.frame, request)];
      await callName(this.overruled, encodeRequest(this.overruled, { ask: "overrule", frame }), OVERRULE_MS);
      this.overruled = undefined;
    }
    const timeoutMs = this.isUrgent && !this.own ? BLACKOUT_TIMEOUT_MS : LOCK_TIMEOUT_MS;
    const answer = await this.call?.ask(encodeRequest(this.name, request), timeoutMs, ...this.stops.signals);
    if (answer !== undefined) this.frame = Buffer.from(answer, "hex");
    return answer !== undefined;
  }
}
