import type { Hardware } from "../model.ts";
import type { Cancel } from "../timers.ts";

export const STATUS = { new: 0, update: 1, timeout: 2, scheduler: 3, statistics: 4 };
export const MODE = { passive: 0, active: 1, run: 2 };
const AUTO_PARITY = 1;

/** What the transmitter and the receivers have in common: settings, counters and numbered messages. */
export class Arinc429Channel {
  processed = 0;
  lost = 0;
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

  /** Sequence numbers run from 1 to 255 for each kind of message. */
  report(callback: string, status: number, ...rest: number[]): void {
    const sequence = ((this.sequences.get(callback) ?? 0) % 255) + 1;
    this.sequences.set(callback, sequence);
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
    let last = "";
    this.cancelHeartbeat?.();
    if (!isOn || periodMs === 0) return;
    this.cancelHeartbeat = this.hardware.timers.every(periodMs, () => {
      const counts = [this.processed & 0xffff, this.lost & 0xffff];
      if (!needsChange || counts.join() !== last) this.report("heartbeat-message", STATUS.statistics, ...counts);
      last = counts.join();
    });
  }
}

export function hasOddParity(frame: number): boolean {
  return frame.toString(2).replaceAll("0", "").length % 2 === 1;
}
