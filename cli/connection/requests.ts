import { TinkerforgeError } from "../protocol/errors.ts";
import { DEVICE_ERRORS, encodePacket, MAX_SEQUENCE, type Packet, payloadOf } from "../protocol/packet.ts";
import { encodeUid } from "../protocol/uid.ts";
import { Deadline, type Patience } from "./deadline.ts";

export interface Request {
  readonly uid: number;
  readonly id: number;
  readonly payload: Buffer;
}

interface Waiter extends Request {
  readonly deadline: Deadline;
  resolve(payload: Buffer): void;
  reject(error: Error): void;
}

/** The requests to one function of one device. A number whose request was given up holds `undefined`. */
interface Lane {
  readonly sent: Map<number, Waiter | undefined>;
  readonly queued: Set<Waiter>;
}

const MAX_LANES = 4096;

const DEVICE_ERROR_TEXT = {
  invalidParameter: "refused an argument as invalid, or cannot do this in its present state",
  notSupported: "does not support this function; its firmware may be too old",
  unknownError: "reported an unknown error",
};

/** Matches responses to requests, so that no caller gets another's answer, not even a late one. */
export class Requests {
  private readonly lanes = new Map<number, Lane>();
  private lastSequence = 0;

  constructor(private readonly write: (packet: Buffer) => void) {}

  nextSequence(): number {
    this.lastSequence = (this.lastSequence % MAX_SEQUENCE) + 1;
    return this.lastSequence;
  }

  ask(request: Request, patience: Patience): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      const lane = this.laneFor(request);
      const giveUp = (error: Error): void => {
        lane.queued.delete(waiter);
        for (const [sequence, each] of lane.sent) if (each === waiter) lane.sent.set(sequence, undefined);
        reject(error);
        this.sendQueued(lane);
      };
      const { uid, id, payload } = request;
      const deadline = new Deadline(patience, () => `device ${encodeUid(uid)}`, giveUp);
      const waiter: Waiter = { uid, id, payload, deadline, resolve, reject };
      lane.queued.add(waiter);
      this.sendQueued(lane);
    });
  }

  answer(packet: Packet): void {
    const lane = this.lanes.get(keyOf(packet));
    if (!lane) return;
    const waiter = lane.sent.get(packet.sequence);
    lane.sent.delete(packet.sequence);
    waiter?.deadline.cancel();
    const kind = DEVICE_ERRORS[packet.errorCode - 1];
    if (kind) waiter?.reject(new TinkerforgeError(kind, `device ${encodeUid(packet.uid)} ${DEVICE_ERROR_TEXT[kind]}`));
    else waiter?.resolve(payloadOf(packet));
    this.sendQueued(lane);
  }

  isAwaiting(uid: number, id: number): boolean {
    const lane = this.lanes.get(keyOf({ uid, id }));
    return lane !== undefined && waitersOf(lane).length > 0;
  }

  isBusy(): boolean {
    return [...this.lanes.values()].some((lane) => waitersOf(lane).length > 0);
  }

  failAll(error: Error): void {
    for (const waiter of [...this.lanes.values()].flatMap(waitersOf)) {
      waiter.deadline.cancel();
      waiter.reject(error);
    }
    this.lanes.clear();
  }

  private laneFor(request: Request): Lane {
    let lane = this.lanes.get(keyOf(request));
    if (lane) return lane;
    if (this.lanes.size >= MAX_LANES) {
      for (const [key, each] of this.lanes) if (waitersOf(each).length === 0) this.lanes.delete(key);
    }
    lane = { sent: new Map(), queued: new Set() };
    this.lanes.set(keyOf(request), lane);
    return lane;
  }

  private sendQueued(lane: Lane): void {
    for (const waiter of lane.queued) {
      const sequence = this.freeSequence(lane);
      if (sequence === undefined) return;
      lane.queued.delete(waiter);
      lane.sent.delete(sequence);
      lane.sent.set(sequence, waiter);
      this.write(encodePacket({ uid: waiter.uid, id: waiter.id, sequence, responseExpected: true }, waiter.payload));
    }
  }

  /** An unused number, or else the one given up longest ago. */
  private freeSequence({ sent }: Lane): number | undefined {
    if (sent.size === MAX_SEQUENCE) return [...sent].find(([, waiter]) => !waiter)?.[0];
    let sequence = this.nextSequence();
    while (sent.has(sequence)) sequence = this.nextSequence();
    return sequence;
  }
}

function keyOf({ uid, id }: { uid: number; id: number }): number {
  return uid * 256 + id;
}

function waitersOf({ sent, queued }: Lane): Waiter[] {
  return [...sent.values(), ...queued].filter((waiter) => waiter !== undefined);
}
