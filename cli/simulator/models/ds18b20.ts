import type { Timers } from "../timers.ts";

/** At 12 bits; each bit less halves it. */
const CONVERSION_MS = 750;
const FAMILY = 0x28;
const COMMAND = { convert: 0x44, writeScratchpad: 0x4e, readScratchpad: 0xbe };

/** A 1-Wire temperature sensor, from its function commands on. */
export class Ds18b20 {
  readonly rom: number[];
  /** It reads 85 °C until its first conversion. */
  private readonly scratchpad = [0x50, 0x05, 0x4b, 0x46, 0x7f, 0xff, 0x0c, 0x10];
  private received: number[] = [];
  private answer: number[] = [];
  private isConverting = false;

  constructor(
    private readonly timers: Timers,
    serial: number,
    private readonly centidegrees: () => number,
  ) {
    this.rom = withCrc([FAMILY, serial, 0, 0, 0, 0, 0]);
  }

  reset(): void {
    [this.received, this.answer] = [[], []];
  }

  write(byte: number): void {
    const index = this.received.push(byte) - 1;
    const [command] = this.received;
    if (command === COMMAND.writeScratchpad && index >= 1 && index <= 3) {
      this.scratchpad[1 + index] = index === 3 ? (byte & 0x60) | 0x1f : byte;
    }
    if (index > 0) return;
    if (command === COMMAND.readScratchpad) this.answer = withCrc(this.scratchpad);
    if (command === COMMAND.convert && !this.isConverting) this.convert();
  }

  private convert(): void {
    const unusedBits = 3 - ((this.scratchpad[4] as number) >> 5);
    const sixteenths = (Math.round(0.16 * this.centidegrees()) >> unusedBits) << unusedBits;
    this.isConverting = true;
    this.timers.after(CONVERSION_MS / 2 ** unusedBits, () => {
      this.scratchpad.splice(0, 2, sixteenths & 0xff, (sixteenths >> 8) & 0xff);
      this.isConverting = false;
    });
  }

  /** A line that nobody pulls down reads as ones. Zeros after the convert command mean "not yet". */
  read(): number {
    if (this.isConverting && this.received[0] === COMMAND.convert) return 0;
    return this.answer.shift() ?? 0xff;
  }
}

function withCrc(bytes: readonly number[]): number[] {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8c : 0);
  }
  return [...bytes, crc];
}
