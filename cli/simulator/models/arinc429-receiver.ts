import type { Cancel } from "../timers.ts";
import { Arinc429Channel, hasOddParity, MODE, STATUS } from "./arinc429-channel.ts";

export const MAX_FILTERS = 256;
/** In place of an SDI: its two bits are data, so the filter takes all four values. */
export const SDI_DATA = 4;
export const MAX_TIME_MS = 60_000;
/** The age of a first frame. Since it is no real age, such a frame neither times out nor is retransmitted. */
const FIRST_AGE = 0xfffc;
const DEFAULT_TIMEOUT_MS = 1000;

interface Filter {
  readonly label: number;
  readonly sdi: number;
  /** The age is the time between this frame and the one before. */
  latest?: { frame: number; at: number; ageMs: number; isStale?: true; cancelTimeout?: Cancel };
}

/** A receiver keeps the latest frame for each of its filters, and drops every other frame. */
export class Arinc429Receiver extends Arinc429Channel {
  filters: Filter[] = [];

  override restart(): void {
    super.restart();
    this.remove();
    this.hardware.generic("set-rx-callback-configuration", this.id, false, false, DEFAULT_TIMEOUT_MS);
  }

  /** Becoming active forgets the frames, and a passive receiver has no timeouts. */
  override followMode(): void {
    super.followMode();
    for (const filter of this.filters) {
      filter.latest?.cancelTimeout?.();
      if (this.mode === MODE.active) filter.latest = undefined;
    }
  }

  /** The frame to retransmit for an extended label. */
  current(label: number): number | undefined {
    const latest = this.match(label)?.latest;
    return latest && !latest.isStale && latest.ageMs !== FIRST_AGE ? latest.frame : undefined;
  }

  find(label: number, sdi: number): Filter | undefined {
    return this.filters.find((filter) => filter.label === label && filter.sdi === sdi);
  }

  /** The filter that takes a frame, or an extended label: the SDI above the 8 bits of the label. */
  match(frame: number): Filter | undefined {
    return this.find(frame & 0xff, (frame >> 8) & 3) ?? this.find(frame & 0xff, SDI_DATA);
  }

  add(label: number, sdi: number): boolean {
    const collides = this.filters.some(
      (filter) => filter.label === label && (filter.sdi === sdi || [filter.sdi, sdi].includes(SDI_DATA)),
    );
    if (collides || this.filters.length >= MAX_FILTERS) return false;
    this.filters.push({ label, sdi });
    return true;
  }

  /** False if no filter was chosen. */
  remove(isChosen: (filter: Filter) => boolean = () => true): boolean {
    const chosen = this.filters.filter(isChosen);
    for (const { latest } of chosen) latest?.cancelTimeout?.();
    this.filters = this.filters.filter((filter) => !chosen.includes(filter));
    return chosen.length > 0;
  }

  read(label: number, sdi: number): [hasFrame: boolean, frame: number, ageMs: number] {
    const latest = this.match(((sdi & 3) << 8) | label)?.latest;
    return latest ? [true, latest.frame, latest.isStale ? this.settings()[2] : latest.ageMs] : [false, 0, 0];
  }

  receive(word: number): void {
    if (this.mode === MODE.passive || !this.filters.some(({ label }) => label === (word & 0xff))) return;
    if (this.handlesParity && !hasOddParity(word)) {
      this.lost++;
      return;
    }
    const frame = this.handlesParity ? word & 0x7fffffff : word;
    const filter = this.match(frame);
    if (!filter) return;
    this.processed++;
    const [isOn, needsChange, timeoutMs] = this.settings();
    const before = filter.latest?.isStale ? undefined : filter.latest;
    before?.cancelTimeout?.();
    const latest: Filter["latest"] = { frame, at: performance.now(), ageMs: before ? ageOf(before.at) : FIRST_AGE };
    filter.latest = latest;
    if (before) {
      latest.cancelTimeout = this.hardware.timers.after(timeoutMs, () => {
        latest.isStale = true;
        if (this.settings()[0]) this.report("frame-message", STATUS.timeout, frame, timeoutMs);
      });
    }
    if (isOn && !(needsChange && before?.frame === frame)) {
      this.report("frame-message", before ? STATUS.update : STATUS.new, frame, before ? latest.ageMs : 0);
    }
  }

  private settings(): [isOn: boolean, needsChange: boolean, timeoutMs: number] {
    return this.hardware.generic("get-rx-callback-configuration", this.id);
  }
}

function ageOf(at: number): number {
  return Math.min(MAX_TIME_MS, Math.round(performance.now() - at));
}
