import type { Hardware } from "../model.ts";
import type { Cancel } from "../timers.ts";
import { Arinc429Channel, hasOddParity, MODE, STATUS } from "./arinc429-channel.ts";
import type { Arinc429Receiver } from "./arinc429-receiver.ts";

export const MAX_JOBS = 1000;
export const MAX_FRAMES = 256;
export const JOB = {
  skip: 0,
  callback: 1,
  stop: 2,
  jump: 3,
  return: 4,
  dwell: 5,
  single: 6,
  cyclic: 7,
  fromRx1: 8,
  fromRx2: 9,
};
/** Operands must be below these, by kind of job. */
export const OPERAND_LIMITS: Readonly<Record<number, number>> = {
  [JOB.callback]: 256,
  [JOB.jump]: MAX_JOBS,
  [JOB.single]: MAX_FRAMES,
  [JOB.cyclic]: MAX_FRAMES,
  [JOB.fromRx1]: 1024,
  [JOB.fromRx2]: 1024,
};
export const MAX_DWELL_MS = 250;
const PARITY_BIT = 2 ** 31;

export interface Job {
  readonly kind: number;
  /** A frame's index, a jump's target, a callback's data or an extended label, as the kind has it. */
  readonly operand: number;
  readonly dwellMs: number;
}

/** The transmitter and its scheduler. Its line leads to both receivers unless a scenario cuts that. */
export class Arinc429Transmitter extends Arinc429Channel {
  isLooped = true;
  readonly jobs = new Map<number, Job>();
  readonly frames = new Map<number, { frame: number; isArmed: boolean }>();
  private next = 0;
  private returnTo = 0;
  private returnDwellMs = 0;
  private cancelDwell: Cancel | undefined;

  constructor(
    hardware: Hardware,
    id: number,
    private readonly receivers: readonly Arinc429Receiver[],
  ) {
    super(hardware, id);
  }

  override restart(): void {
    super.restart();
    this.jobs.clear();
    this.frames.clear();
  }

  send(frame: number): void {
    this.processed++;
    if (this.mode === MODE.passive) return;
    const data = frame % PARITY_BIT;
    const word = this.handlesParity ? data + (hasOddParity(data) ? 0 : PARITY_BIT) : frame;
    for (const receiver of this.isLooped ? this.receivers : []) receiver.receive(word);
  }

  /** Starts the schedule from its first job, or stops it, as the mode says. */
  override followMode(): void {
    super.followMode();
    this.cancelDwell?.();
    this.next = 0;
    if (this.mode !== MODE.run) return;
    this.restartSequence("scheduler-message");
    this.dwell(0);
  }

  private dwell(delayMs: number): void {
    this.cancelDwell = this.hardware.timers.after(delayMs, () => {
      // A schedule without pauses takes a breath after each round's worth of jobs.
      for (let count = 0; count < MAX_JOBS; count++) {
        const job = this.jobs.get(this.next);
        this.next = (this.next + 1) % MAX_JOBS;
        if (job?.kind === JOB.stop) return void this.hardware.generic("set-channel-mode", this.id, MODE.active);
        if (job) this.perform(job);
        const dwellMs = job ? this.dwellAfter(job) : 0;
        if (dwellMs > 0) return this.dwell(dwellMs);
      }
      this.dwell(1);
    });
  }

  /** The dwell time of a jump is spent on the way back. */
  private dwellAfter({ kind, dwellMs }: Job): number {
    if (kind === JOB.return) return this.returnDwellMs;
    return kind >= JOB.dwell ? dwellMs : 0;
  }

  private perform({ kind, operand, dwellMs }: Job): void {
    // The firmware leaves this message's status at 0, where "scheduler" is documented.
    if (kind === JOB.callback) this.report("scheduler-message", STATUS.new, operand);
    if (kind === JOB.jump) {
      this.returnTo = this.next;
      this.returnDwellMs = dwellMs;
      this.next = operand;
    }
    if (kind === JOB.return) this.next = this.returnTo;
    const stored = kind === JOB.single || kind === JOB.cyclic ? this.frames.get(operand) : undefined;
    if (stored?.isArmed) this.send(stored.frame);
    if (stored && kind === JOB.single) stored.isArmed = false;
    const heard = this.receivers[kind - JOB.fromRx1]?.current(operand);
    if (heard !== undefined) this.send(heard);
  }
}
