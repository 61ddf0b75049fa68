import type { Hardware } from "../model.ts";
import type { Cancel } from "../timers.ts";

export const STATUS = { new: 0, update: 1, timeout: 2, statistics: 4 };
export const MODE = { passive: 0, active: 1, run: 2 };
const AUTO_PARITY = 1;
const LOW_SPEED = 1;

/** What the transmitter and the receivers have in common: settings, counters and numbered messages. */
export class Arinc429Channel {
  processed = 0;
  lost = 0;
  private reportedCounts = "0,0";
  private readonly sequences = new Map<string, number>();
  private readonly startedAt = performance.now();
  private cancelHeartbeat: Cancel | undefined;

  constructor(
    protected readonly hardware: Hardware,
    readonly id: number,
  ) {}

  get mode(): number {
    return this.hardware.generic<[number]>("get-channel-mode", this.id)[0];
  }

  get handlesParity(): boolean {
    return this.hardware.generic("get-channel-configuration", this.id)[0] === AUTO_PARITY;
  }

  /** Sets what the firmware starts with. */
  restart(): void {
    this.hardware.generic("set-channel-configuration", this.id, AUTO_PARITY, LOW_SPEED);
    this.hardware.generic("set-channel-mode", this.id, MODE.passive);
    this.hardware.generic("set-heartbeat-callback-configuration", this.id, false, false, 0);
    this.sequences.clear();
    this.followMode();
    this.restartHeartbeat();
  }

  followMode(): void {
    if (this.mode !== MODE.passive) return;
    this.processed = 0;
    this.lost = 0;
    this.reportedCounts = "0,0";
  }

  restartSequence(callback: string): void {
    this.sequences.delete(callback);
  }

  /** Each kind of message begins with the number 0, and then runs from 1 to 255. */
  report(callback: string, status: number, ...rest: number[]): void {
    const sequence = this.sequences.get(callback) ?? 0;
    this.sequences.set(callback, (sequence % 255) + 1);
    this.hardware.emit(
      callback,
      this.id,
      status,
      sequence,
      Math.floor(performance.now() - this.startedAt) & 0xffff,
      ...rest,
    );
  }

  restartHeartbeat(): void {
    const [isOn, needsChange, periodMs] = this.hardware.generic<[boolean, boolean, number]>(
      "get-heartbeat-callback-configuration",
      this.id,
    );
    this.cancelHeartbeat?.();
    if (!isOn) {
      this.restartSequence("heartbeat-message");
      return;
    }
    this.cancelHeartbeat = this.hardware.timers.every(periodMs, () => {
      const counts = [this.processed & 0xffff, this.lost & 0xffff];
      if (needsChange && counts.join() === this.reportedCounts) return;
      if (needsChange) this.reportedCounts = counts.join();
      this.report("heartbeat-message", STATUS.statistics, ...counts);
    });
  }
}

export function hasOddParity(frame: number): boolean {
  return frame.toString(2).replaceAll("0", "").length % 2 === 1;
}
