import type { RemoteDevice } from "../../../connection/remote-device.ts";
import type { RgbLed } from "../../../devices/entity.ts";
import { Look } from "../../../dmx/look/look.ts";
import { simpleProfile } from "../../../dmx/profile/simple-profile.ts";
import type { Value } from "../../../protocol/table.ts";
import { perform } from "../../../readings/sampler.ts";
import { QUIET } from "./abilities.ts";
import { FixtureLight } from "./fixture-light.ts";
import { parseLightCommand } from "./light-command.ts";

const CHANNELS = [{ name: "red" }, { name: "green" }, { name: "blue" }];

/** The RGB LED of a Bricklet. It behaves like a fixture of three channels, without transitions. */
export class LedLight {
  private readonly light: FixtureLight;

  constructor(private readonly led: RgbLed) {
    this.light = new FixtureLight({ name: led.name, address: 1, profile: simpleProfile("rgb", CHANNELS) });
  }

  get config(): object {
    return { ...this.light.config, name: this.led.name, transition: false };
  }

  stateAt(levels: readonly Value[]): string {
    return JSON.stringify(this.light.stateAt(new Look(levels as number[])));
  }

  async command(remote: RemoteDevice, payload: string): Promise<void> {
    const command = parseLightCommand(payload);
    const look = new Look((await perform(remote, [this.led.getter])) as number[]);
    this.light.apply(look, command, QUIET);
    await perform(remote, [this.led.setter, ...look.levels.subarray(0, CHANNELS.length)]);
  }
}
