import { systemError } from "./network.ts";

/**
 * What each fault does to the connections that are open, and to new ones. The bytes of a `held` connection arrive when
 * the fault ends, even if their sender has left. A `dead` one stays open and never carries anything again.
 */
export const LINK_FAULTS = {
  cut: { open: "reset", new: "served" },
  refuse: { open: "reset", new: "refused" },
  tunnel: { open: "closed", new: "closed" },
  stall: { open: "held", new: "held" },
  silence: { open: "dead", new: "dead" },
  forget: { open: "dead", new: "served" },
  blackhole: { open: "dead", new: "unanswered" },
};

/** The way between the users and the daemon. */
export class FaultyProxy {
  attemptCount = 0;
  /** The connections that their user has not closed. */
  wires = new Set();
  held = [];
  fault = undefined;

  constructor(server) {
    this.server = server;
  }

  begin(kind) {
    this.fault = LINK_FAULTS[kind];
    for (const wire of this.wires) this.harm(wire, this.fault.open);
  }

  end() {
    this.fault = undefined;
    for (const deliver of this.held.splice(0)) process.nextTick(deliver);
  }

  onAttempt = (near) => {
    this.attemptCount++;
    const treatment = this.fault?.new;
    if (treatment === "refused") near.destroy(systemError("ECONNREFUSED"));
    if (treatment === "refused" || treatment === "unanswered") return;
    const wire = { near, far: near.accept(), isDead: false };
    wire.near.carry = (deliver) => this.carry(wire, deliver);
    wire.far.carry = wire.near.carry;
    this.wires.add(wire);
    near.on("close", () => this.wires.delete(wire));
    this.server.emit("connection", wire.far);
    this.harm(wire, treatment);
  };

  harm(wire, treatment) {
    if (!["reset", "closed", "dead"].includes(treatment)) return;
    wire.isDead = true;
    wire.far.destroy();
    if (treatment === "reset") wire.near.destroy(systemError("ECONNRESET"));
    if (treatment === "closed") setTimeout(() => wire.near.push(null), 1);
  }

  carry(wire, deliver) {
    if (wire.isDead) return;
    const deliverIfAlive = () => wire.isDead || deliver();
    if (this.fault?.open === "held") this.held.push(deliverIfAlive);
    else process.nextTick(deliverIfAlive);
  }
}
