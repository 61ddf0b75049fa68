import type { Answers, Hardware, Input, Model } from "../model.ts";
import { describePins, outputInput, Pin } from "./pin.ts";
import { tolerating } from "./tolerance.ts";

const PINS_PER_PORT = 8;
const COUNTING_PINS = 2;
const lowerCase = (letter: string): string => letter.toLowerCase();
const TOLERANCES = { port: lowerCase, direction: lowerCase, "edge-type": "unchecked" } as const;

/** Eight pins that are read and written as bit masks. */
class Port {
  readonly pins: Pin[];
  private seen = 0xff;
  private pending: [changed: number, levels: number] | undefined;
  private isCooling = false;
  private expired = 0;

  constructor(
    private readonly hardware: Hardware,
    readonly name: string,
  ) {
    this.pins = Array.from(
      { length: PINS_PER_PORT },
      () =>
        new Pin(hardware, (pin) => {
          if (pin.isInput) pin.edges.takeNow();
          hardware.timers.after(0, () => this.notice());
        }),
    );
  }

  mask(bitOf: (pin: Pin) => boolean = (pin) => pin.level): number {
    return this.pins.reduce((mask, pin, index) => mask | (Number(bitOf(pin)) << index), 0);
  }

  /** Calls `action` for each selected pin, with its bit of `values`. */
  select(selection: number, values: number, action: (pin: Pin, value: boolean, bit: number) => void): void {
    this.pins.forEach((pin, index) => {
      if ((selection >> index) & 1) action(pin, ((values >> index) & 1) === 1, 1 << index);
    });
  }

  inputs(): [name: string, input: Input][] {
    return this.pins.flatMap((pin, index): [string, Input][] => [
      [`${this.name}${index}`, pin.input],
      [`${this.name}${index}.output`, outputInput((level) => pin.configure(false, level))],
    ]);
  }

  twin(answers: Answers): [name: string, level: boolean][] {
    const [levels] = answers<[number]>("get-port", this.name) ?? [];
    const [inputs = 0xff] = answers<[number]>("get-port-configuration", this.name) ?? [];
    if (levels === undefined && inputs === 0xff) return [];
    return this.pins.map((_, index) => [
      `${this.name}${index}${(inputs >> index) & 1 ? "" : ".output"}`,
      (((levels ?? 0xff) >> index) & 1) === 1,
    ]);
  }

  /** Changes from before the interrupt was set are no news. */
  startWatching(): void {
    this.seen = this.mask();
  }

  /** Pins whose monoflops end together are reported together. */
  expire(bit: number): void {
    if (this.expired === 0) {
      this.hardware.timers.after(2, () => {
        this.hardware.emit("monoflop-done", this.name, this.expired, this.mask() & this.expired);
        this.expired = 0;
      });
    }
    this.expired |= bit;
  }

  /** During the debounce period one interrupt waits: on port A the latest, on port B the first. */
  private notice(): void {
    if (this.pending && this.name === "b") return;
    const [watched] = this.hardware.generic<[number]>("get-port-interrupt", this.name);
    const changed = (this.mask() ^ this.seen) & watched;
    this.seen = this.mask();
    if (changed !== 0) this.pending = [changed, this.seen];
    this.interrupt();
  }

  private interrupt(): void {
    if (this.isCooling || !this.pending) return;
    this.hardware.emit("interrupt", this.name, ...this.pending);
    this.pending = undefined;
    this.isCooling = true;
    this.hardware.timers.after(this.hardware.generic<[number]>("get-debounce-period")[0], () => {
      this.isCooling = false;
      this.interrupt();
      this.notice();
    });
  }
}

/** Follows firmware 2.0.6. */
export function io16(hardware: Hardware): Model {
  const a = new Port(hardware, "a");
  const b = new Port(hardware, "b");
  const port = (name: string): Port => (name === "a" ? a : b);
  const pinOf = (name: string, index: number): Pin => port(name).pins[index] as Pin;
  const drive = (name: string, selection: number, values: number): void =>
    port(name).select(selection, values, (pin, value) => pin.drive(value));
  return tolerating(hardware, TOLERANCES, {
    handlers: {
      "set-port": (name: string, values: number) => drive(name, 0xff, values),
      "set-selected-values": drive,
      "get-port": (name: string) => [port(name).mask()],
      "set-port-configuration": (name: string, selection: number, direction: string, value: boolean) =>
        port(name).select(selection, 0, (pin) => pin.configure(direction === "i", value)),
      "get-port-configuration": (name: string) => [
        port(name).mask((pin) => pin.isInput),
        port(name).mask((pin) => pin.value),
      ],
      "set-port-monoflop": (name: string, selection: number, values: number, timeMs: number) =>
        port(name).select(selection, values, (pin, value, bit) =>
          // The firmware counts down to 0, so from 0 it never gets there.
          pin.startMonoflop(value, timeMs, timeMs > 0 ? () => port(name).expire(bit) : undefined),
        ),
      "get-port-monoflop": (name: string, index: number) => [
        Number(pinOf(name, index).level),
        ...pinOf(name, index).monoflopTimes,
      ],
      "get-edge-count": (index: number, resets: boolean) => [pinOf("a", index).edges.read(resets)],
      "set-port-interrupt": (name: string, mask: number) => {
        hardware.generic("set-port-interrupt", name, mask);
        port(name).startWatching();
      },
    },
    afterSetting: {
      "set-edge-count-config": (index: number, type: number, debounceMs: number) =>
        pinOf("a", index).edges.restart(type, debounceMs),
    },
    inputs: Object.fromEntries([
      ...a.inputs(),
      ...b.inputs(),
      ...a.pins.slice(0, COUNTING_PINS).map(({ edges }, index) => [`get-edge-count.count.${index}`, edges.input]),
    ]),
    twin: (answers) => Object.fromEntries([...a.twin(answers), ...b.twin(answers)]),
    view: () => [a, b].map(({ name, pins }) => `${name}: ${describePins(pins)}`),
  });
}
