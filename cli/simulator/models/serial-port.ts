import type { Hardware, Model } from "../model.ts";
import { SerialWire } from "./serial-wire.ts";

export interface LineSettings {
  readonly baud: number;
  readonly parity: number;
  readonly stopBits: number;
  readonly wordLength: number;
  readonly usesXonXoff: boolean;
}

interface Options {
  line(): LineSettings;
  /** How many characters can wait in each direction, the UART's own FIFO included. */
  capacity(): { send: number; receive: number };
  /** The most received characters that the firmware sees at a time. */
  readonly visible?: number;
  /** Sends received characters as read callbacks. */
  deliver(characters: string[]): void;
  onOverrun(lost: number): void;
}

const XON = 17;
const XOFF = 19;

/** What both RS232 Bricklets share: buffers, line timing and callbacks, with TX wired to RX unless a scenario cuts that. */
export class SerialPort {
  private received: string[] = [];
  private readonly outgoing: SerialWire;
  private readonly incoming: SerialWire;
  private isLooped = true;
  private isAnnounced = false;

  constructor(
    private readonly hardware: Hardware,
    private readonly options: Options,
  ) {
    const characterMs = (): number => {
      const { baud, parity, stopBits, wordLength } = options.line();
      return (1000 * (1 + wordLength + Math.sign(parity) + stopBits)) / baud;
    };
    this.incoming = new SerialWire(hardware.timers, characterMs, (bytes) => this.receive(bytes));
    this.outgoing = new SerialWire(hardware.timers, characterMs, (bytes) => {
      hardware.output(Buffer.from(bytes));
      if (this.isLooped) this.receive(bytes);
    });
  }

  get frameSize(): number {
    return this.hardware.generic<[number]>("get-frame-readable-callback-configuration")[0];
  }

  /** The two callbacks exclude each other. */
  get hooks(): Pick<Model, "afterSetting" | "inputs"> {
    const switchTo = (setter: string, ...inputs: number[]): void => {
      this.hardware.generic(setter, ...inputs);
      this.rearm();
    };
    return {
      afterSetting: {
        "enable-read-callback": () => switchTo("set-frame-readable-callback-configuration", 0),
        "set-frame-readable-callback-configuration": (size: number) => size > 0 && switchTo("disable-read-callback"),
      },
      inputs: {
        receive: {
          field: { type: "string", length: 65535 },
          isEvent: true,
          apply: (text: string) => this.incoming.add(this.toWords([...text])),
        },
        loopback: {
          field: { type: "bool" },
          apply: (isOn: boolean) => {
            this.catchUp();
            this.isLooped = isOn;
          },
        },
      },
    };
  }

  /** Queues as many characters as there is room for, and returns their number. */
  send(characters: readonly string[]): number {
    const taken = characters.slice(0, Math.max(0, this.options.capacity().send - this.used().send));
    this.outgoing.add(this.toWords(taken));
    return taken.length;
  }

  take(count: number): string[] {
    this.catchUp();
    if (this.isPushing) return [];
    this.rearm();
    return this.received.splice(0, count);
  }

  used(): { send: number; receive: number } {
    this.catchUp();
    return { send: this.outgoing.length, receive: this.received.length };
  }

  clear(): void {
    this.catchUp();
    this.outgoing.clear();
    this.received = [];
  }

  /** Applies a change of the flow control: without XON and XOFF, nothing holds the sender. */
  reconfigure(): void {
    if (!this.options.line().usesXonXoff) this.outgoing.setPaused(false);
  }

  private get isPushing(): boolean {
    return this.hardware.generic<[boolean]>("is-read-callback-enabled")[0];
  }

  private toWords(characters: readonly string[]): number[] {
    const mask = 2 ** this.options.line().wordLength - 1;
    return characters.map((character) => character.charCodeAt(0) & mask);
  }

  /** What a request sees must not depend on how late the timers are. */
  private catchUp(): void {
    this.outgoing.advance();
    this.incoming.advance();
  }

  private receive(bytes: readonly number[]): void {
    const { usesXonXoff } = this.options.line();
    const room = this.isPushing ? Infinity : this.options.capacity().receive;
    let lost = 0;
    for (const byte of bytes) {
      if (usesXonXoff && (byte === XON || byte === XOFF)) this.outgoing.setPaused(byte === XOFF);
      else if (this.received.length < room) this.received.push(String.fromCharCode(byte));
      else lost++;
    }
    if (lost > 0) this.options.onOverrun(lost);
    this.announce();
  }

  private rearm(): void {
    this.isAnnounced = false;
    this.hardware.timers.after(0, () => this.announce());
  }

  private announce(): void {
    if (this.isPushing && this.received.length > 0) this.options.deliver(this.received.splice(0));
    const visible = Math.min(this.received.length, this.options.visible ?? Infinity);
    const frames = this.frameSize > 0 ? Math.floor(visible / this.frameSize) : 0;
    if (frames === 0 || this.isAnnounced) return;
    this.isAnnounced = true;
    this.hardware.emit("frame-readable", frames);
  }
}
