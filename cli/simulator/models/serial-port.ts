import type { Hardware, Model } from "../model.ts";

interface Options {
  capacity(): number;
  /** Sends received characters as read callbacks. */
  deliver(characters: string[]): void;
  onOverrun(): void;
}

/**
 * What both RS232 Bricklets share: a receive buffer and its callbacks, with TX wired to RX unless a scenario cuts that.
 */
export class SerialPort {
  received: string[] = [];
  private isLooped = true;
  private isAnnounced = false;

  constructor(
    private readonly hardware: Hardware,
    private readonly options: Options,
  ) {}

  get frameSize(): number {
    return this.hardware.generic<[number]>("get-frame-readable-callback-configuration")[0];
  }

  /** The two callbacks exclude each other. */
  get hooks(): Pick<Model, "afterSetting" | "inputs"> {
    const { generic } = this.hardware;
    const switchTo = (setter: string, ...inputs: number[]): void => {
      generic(setter, ...inputs);
      this.isAnnounced = false;
      this.receive([]);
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
          apply: (text: string) => this.receive([...text]),
        },
        loopback: {
          field: { type: "bool" },
          apply: (isOn: boolean) => {
            this.isLooped = isOn;
          },
        },
      },
    };
  }

  /** Sending takes no time, whatever the baud rate. */
  send(characters: readonly string[]): void {
    this.hardware.output(Buffer.from(characters.join(""), "latin1"));
    if (this.isLooped) this.receive(characters);
  }

  take(count: number): string[] {
    if (this.isPushing) return [];
    this.isAnnounced = false;
    this.receive([]);
    return this.received.splice(0, count);
  }

  private get isPushing(): boolean {
    return this.hardware.generic<[boolean]>("is-read-callback-enabled")[0];
  }

  private receive(characters: readonly string[]): void {
    const room = this.isPushing ? characters.length : Math.max(0, this.options.capacity() - this.received.length);
    this.received = this.received.concat(characters.slice(0, room));
    if (characters.length > room) this.options.onOverrun();
    this.hardware.timers.after(0, () => this.announce());
  }

  private announce(): void {
    if (this.isPushing && this.received.length > 0) this.options.deliver(this.received.splice(0));
    const frames = this.frameSize > 0 ? Math.floor(this.received.length / this.frameSize) : 0;
    if (frames === 0 || this.isAnnounced) return;
    this.isAnnounced = true;
    this.hardware.emit("frame-readable", frames);
  }
}
