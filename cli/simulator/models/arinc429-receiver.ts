import type { Cancel } from "../timers.ts";
import { Arinc429Channel, hasOddParity, MODE, STATUS } from "./arinc429-channel.ts";

export const MAX_FILTERS = 256;
/** In place of an SDI: its two bits are data, so the filter takes all four values. */
export const SDI_DATA = 4;
const NO_FRAME_AGE_MS = 60_000;

interface Filter {
  readonly label: number;
  readonly sdi: number;
  latest?: { frame: number; at: number; cancelTimeout?: Cancel };
}

/** A receiver keeps the latest frame for each of its filters, and drops every other frame. */
export class Arinc429Receiver extends Arinc429Channel {
  filters: Filter[] = [];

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
    return !collides && this.filters.length < MAX_FILTERS && this.filters.push({ label, sdi }) > 0;
  }

  /** False if no filter was chosen. */
  remove(isChosen: (filter: Filter) => boolean = () => true): boolean {
    const chosen = this.filters.filter(isChosen);
    for (const { latest } of chosen) latest?.cancelTimeout?.();
    this.filters = this.filters.filter((filter) => !chosen.includes(filter));
    return chosen.length > 0;
  }

  read(label: number, sdi: number): [hasFrame: boolean, frame: number, ageMs: number] {
    const latest = this.find(label, sdi)?.latest;
    return latest ? [true, latest.frame, ageOf(latest.at)] : [false, 0, this.settings()[2] || NO_FRAME_AGE_MS];
  }

  receive(word: number): void {
    if (this.mode === MODE.passive) return;
    this.processed++;
    if (this.handlesParity && !hasOddParity(word)) {
      this.lost++;
      return;
    }
    const frame = this.handlesParity ? word & 0x7fffffff : word;
    const filter = this.match(frame);
    if (!filter) return;
    const [isOn, needsChange, timeoutMs] = this.settings();
    const { latest } = filter;
    latest?.cancelTimeout?.();
    const expire = (): void => {
      filter.latest = undefined;
      if (this.settings()[0]) this.report("frame-message", STATUS.timeout, frame, timeoutMs);
    };
    filter.latest = {
      frame,
      at: performance.now(),
      cancelTimeout: timeoutMs > 0 ? this.hardware.timers.after(timeoutMs, expire) : undefined,
    };
    if (isOn && !(needsChange && latest?.frame === frame)) {
      this.report("frame-message", latest ? STATUS.update : STATUS.new, frame, latest ? ageOf(latest.at) : 0);
    }
  }

  private settings(): [isOn: boolean, needsChange: boolean, timeoutMs: number] {
    return this.hardware.generic("get-rx-callback-configuration", this.id);
  }
}

function ageOf(at: number): number {
  return Math.min(NO_FRAME_AGE_MS, Math.round(performance.now() - at));
}
