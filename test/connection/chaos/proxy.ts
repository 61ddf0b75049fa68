// The way between the users and the simulator, in memory, with the faults of a real network.
import { EventEmitter } from "node:events";
import { Duplex } from "node:stream";
import { TinkerforgeError } from "../../../cli/protocol/errors.ts";

const CONNECT_TIMEOUT_MS = 5000;

/**
 * - `cut`: open connections are reset, and new ones work.
 * - `refuse`: they are reset, and new ones are refused.
 * - `tunnel`: they are closed, and new ones are accepted and closed.
 * - `stall`: bytes are held, and delivered afterwards.
 * - `silence`: open connections stay open but are dead for good, and new ones are accepted and dead too.
 * - `blackhole`: the same, but an attempt to connect gets no answer.
 */
export const LINK_FAULTS = ["cut", "refuse", "tunnel", "stall", "silence", "blackhole"];

export class FaultyProxy {
  fault = undefined;
  wires = new Set();
  dialCount = 0;

  constructor(server) {
    this.server = server;
  }

  begin(fault) {
    this.fault = fault;
    for (const wire of [...this.wires]) {
      if (fault === "cut" || fault === "refuse") wire.fail("error");
      if (fault === "tunnel") wire.fail("end");
      if (fault === "silence" || fault === "blackhole") wire.kill();
    }
  }

  end() {
    this.fault = undefined;
    for (const wire of this.wires) for (const deliver of wire.held.splice(0)) deliver();
  }

  /** Stands in for `openSocket`. */
  async dial(onData) {
    const { fault } = this;
    this.dialCount++;
    if (fault === "blackhole") await new Promise((resolve) => setTimeout(resolve, CONNECT_TIMEOUT_MS));
    if (fault === "blackhole" || fault === "refuse") throw new TinkerforgeError("socket", "cannot connect");
    const wire = new Wire(this, onData);
    if (fault === "tunnel") setTimeout(() => wire.fail("end"), 1);
    if (fault === "tunnel" || fault === "silence") wire.kill();
    else this.server.emit("connection", wire.far);
    return wire;
  }
}

class Wire extends EventEmitter {
  held = [];
  isDead = false;

  constructor(proxy, onData) {
    super();
    this.proxy = proxy;
    proxy.wires.add(this);
    const write = (bytes, _, done) => {
      this.pass(() => proxy.wires.has(this) && !this.far.destroyed && onData(bytes));
      done();
    };
    this.far = new Duplex({ read() {}, write });
    // The daemon closes to refuse a secret. A dead connection tells of nothing.
    this.far.on("close", () => this.isDead || this.pass(() => this.fail("end")));
  }

  write(bytes, onTaken) {
    this.pass(() => this.far.destroyed || this.far.push(bytes));
    queueMicrotask(onTaken);
  }

  end() {
    this.pass(() => this.fail("end"));
  }

  destroy() {
    this.proxy.wires.delete(this);
    this.far.destroy();
  }

  kill() {
    this.isDead = true;
    this.far.destroy();
  }

  fail(event) {
    if (this.proxy.wires.has(this)) this.emit(event, event === "error" ? new Error("ECONNRESET") : undefined);
  }

  pass(deliver) {
    if (this.proxy.fault === "stall") this.held.push(deliver);
    else queueMicrotask(deliver);
  }
}
