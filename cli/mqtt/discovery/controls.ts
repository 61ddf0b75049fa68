import type { RemoteDevice } from "../../connection/remote-device.ts";
import type { AnalogOutput, Entity, RgbLed, Switch, TextLine } from "../../devices/entity.ts";
import { messageOf } from "../../protocol/errors.ts";
import type { Log } from "../context.ts";
import { setLine, setNumber, setSwitch } from "./commands.ts";
import { LedLight } from "./lights/led-light.ts";
import type { States } from "./states.ts";

const MAX_WAITING_COMMANDS = 256;

type Control = Switch | AnalogOutput | RgbLed | TextLine;

export function isControl(entity: Entity): entity is Control {
  return ["switch", "number", "light", "text"].includes(entity.platform);
}

/** Runs the commands for one device in order. They never wait for a device to come back. */
export class Controls {
  private remote: RemoteDevice | undefined;
  /** What was last written to each line, since a display cannot be read. */
  private readonly texts = new Map<TextLine, string>();
  private readonly lights = new Map<RgbLed, LedLight>();
  private queue = Promise.resolve();
  private waitingCount = 0;

  constructor(
    private readonly states: States,
    private readonly log: Log,
    private readonly readBack: (control: Control) => Promise<void>,
  ) {}

  /** A device that has restarted or come back gets its texts again. */
  connect(remote: RemoteDevice | undefined): void {
    this.remote = remote;
    if (remote) for (const [line, text] of this.texts) this.command(line, text);
  }

  command(control: Control, payload: string): void {
    const drop = (problem: string): void =>
      this.log.warn(`dropped a command for ${this.states.uid}/${control.id}: ${problem}`);
    if (this.waitingCount >= MAX_WAITING_COMMANDS) {
      drop(`${MAX_WAITING_COMMANDS} are waiting already`);
      return;
    }
    this.waitingCount++;
    this.queue = this.queue
      .then(() => this.run(control, payload))
      .catch((error) => drop(messageOf(error)))
      .finally(() => this.waitingCount--);
  }

  lightOf(led: RgbLed): LedLight {
    const light = this.lights.get(led) ?? new LedLight(led);
    this.lights.set(led, light);
    return light;
  }

  private async run(control: Control, payload: string): Promise<void> {
    const { remote } = this;
    if (!remote) throw new Error("the device is not connected");
    if (control.platform === "text") {
      const shown = await setLine(remote, control, payload);
      this.texts.set(control, shown);
      return this.states.set(control.id, shown, performance.now());
    }
    if (control.platform === "switch") await setSwitch(remote, control, payload);
    else if (control.platform === "number") await setNumber(remote, control, payload);
    else await this.lightOf(control).command(remote, payload);
    await this.readBack(control);
  }
}
