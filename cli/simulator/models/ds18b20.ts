import { crc8 } from "../../devices/one-wire-crc.ts";
import type { Timers } from "../timers.ts";

/** At 12 bits; each bit less halves it. */
const CONVERSION_MS = 750;
const FAMILY = 0x28;
const POWER_ON_SIXTEENTHS = 85 * 16;
/** In place of a temperature: the sensor is found on the bus, but its scratchpad cannot be read. */
export const BROKEN = 0x8000;
const COMMAND = { convert: 0x44, writeScratchpad: 0x4e, readScratchpad: 0xbe };

/** A 1-Wire temperature sensor, from its function commands on. */
export class Ds18b20 {
  /** Its own temperature, in place of the bus's. */
  sixteenths: number | undefined;
  /** It reads 85 °C until its first conversion. */
  private readonly scratchpad = [0x50, 0x05, 0x4b, 0x46, 0x7f, 0xff, 0x0c, 0x10];
  private received: number[] = [];
  private answer: number[] = [];
  private isConverting = false;

  constructor(
    private readonly timers: Timers,
    readonly rom: readonly number[],
    private readonly centidegrees: () => number,
  ) {}

  reset(): void {
    this.received = [];
    this.answer = [];
  }

  write(byte: number): void {
    const index = this.received.push(byte) - 1;
    const [command] = this.received;
    if (command === COMMAND.writeScratchpad && index >= 1 && index <= 3) {
      this.scratchpad[1 + index] = index === 3 ? (byte & 0x60) | 0x1f : byte;
    }
    if (index > 0) return;
    if (command === COMMAND.readScratchpad && this.sixteenths !== BROKEN) this.answer = withCrc(this.scratchpad);
    if (command === COMMAND.convert && !this.isConverting) this.convert();
  }

  private convert(): void {
    const unusedBits = 3 - ((this.scratchpad[4] as number) >> 5);
    const exact = this.sixteenths ?? Math.round(0.16 * this.centidegrees());
    const sixteenths = (exact >> unusedBits) << unusedBits;
    this.isConverting = true;
    this.timers.after(CONVERSION_MS / 2 ** unusedBits, () => {
      this.scratchpad.splice(0, 2, sixteenths & 0xff, (sixteenths >> 8) & 0xff);
      // This byte tells a measured 85 °C from that of power-up.
      this.scratchpad[6] = sixteenths === POWER_ON_SIXTEENTHS ? 0x10 : 0x0c;
      this.isConverting = false;
    });
  }

  /** A line that nobody pulls down reads as ones. Zeros after the convert command mean "not yet". */
  read(): number {
    if (this.isConverting && this.received[0] === COMMAND.convert) return 0;
    return this.answer.shift() ?? 0xff;
  }
}

export function romOf(serial: number): number[] {
  return withCrc([FAMILY, serial, 0, 0, 0, 0, 0]);
}

function withCrc(bytes: readonly number[]): number[] {
  return [...bytes, crc8(bytes)];
}
