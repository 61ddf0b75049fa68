import { findNamed, foldName } from "../../files/names.ts";
import { locate, TinkerforgeError, within } from "../../protocol/errors.ts";
import { unknownName } from "../../shell/unknown-name.ts";
import type { Triple } from "../colour/calibration.ts";
import type { Channel } from "../profile/profile.ts";
import type { Rig, Scene } from "../rig/rig.ts";
import { type Chromaticity, prepareColour, setColour, solve } from "./colour.ts";
import { scaleEmitters, setDimmers } from "./intensity.ts";
import type { Light, Look } from "./look.ts";
import { calm, checkStrobe, openShutters, type Rules } from "./shutter.ts";
import { isIntensity, parseChannelValue } from "./values.ts";

/** What `dmx set` is asked for. */
export interface Change {
  readonly colour?: Triple | Chromaticity;
  readonly dimmer?: number;
  readonly values: ReadonlyMap<string, string>;
}

/** Applies a change to each light that can take it. A part that none of them can take is an error. */
export function applyChange(lights: readonly Light[], { colour, dimmer, values }: Change, rules: Rules): void {
  const some = (lack: string, action: (light: Light) => boolean): void => {
    const skipped = lights
      .filter((light) => !within(light.fixture.name, () => action(light)))
      .map(({ fixture }) => fixture.name);
    if (skipped.length === lights.length) {
      throw new TinkerforgeError("invalidParameter", `${skipped.join(", ")}: ${lack}`);
    }
    if (skipped.length > 0) rules.warn(`skipped ${skipped.join(", ")}: ${lack}`);
  };
  const coloured = new Set<Light>();
  if (colour) {
    some("no channels to mix a colour with", (light) => paint(light, colour, dimmer, rules) && !!coloured.add(light));
  }
  if (dimmer !== undefined) some("no channel to dim with", (light) => coloured.has(light) || dim(light, dimmer, rules));

  const used = new Set(lights.flatMap((light) => within(light.fixture.name, () => assign(light, values, rules))));
  const stranger = [...values.keys()].find((name) => !used.has(name));
  if (stranger !== undefined) throw unknownChannel(stranger, lights);
}

/** Sets the channels that a scene names, and leaves the rest. */
export function applyScene(look: Look, scene: Scene, { file }: Rig, rules: Rules): void {
  for (const { fixture, values } of scene.parts) {
    const light = look.light(fixture);
    const at = <T>(name: string, action: () => T): T => {
      try {
        return action();
      } catch (error) {
        // Finding the place searches the file, which is too slow to do for every channel of every step.
        throw locate(file.placeOf(["scenes", scene.name, fixture.name, name]), error);
      }
    };
    const used = assign(light, values, rules, at);
    const stranger = [...values.keys()].find((name) => !used.includes(name));
    if (stranger !== undefined) {
      at(stranger, () => {
        throw unknownChannel(stranger, [light]);
      });
    }
  }
}

function paint(light: Light, colour: Triple | Chromaticity, dimmer: number | undefined, rules: Rules): boolean {
  if (!prepareColour(light)) return false;
  const rgb = "xy" in colour ? solve(light, colour, rules) : colour;
  calm(light, rules);
  openShutters(light, rules);
  // The white emitter is no part of a calibration.
  setColour(light, rgb, setDimmers(light, dimmer) ? 1 : (dimmer ?? 1), !("xy" in colour));
  return true;
}

function dim(light: Light, share: number, rules: Rules): boolean {
  if (!setDimmers(light, share) && !scaleEmitters(light, share)) return false;
  calm(light, rules);
  if (share > 0) openShutters(light, rules);
  return true;
}

/** Sets channels by name and returns the names it knew. Switches go first, as they decide what other names mean. */
function assign(
  light: Light,
  values: ReadonlyMap<string, string>,
  rules: Rules,
  at: <T>(name: string, action: () => T) => T = within,
): string[] {
  const used: string[] = [];
  let changesLight = false;
  for (const isSwitched of [false, true]) {
    for (const [name, text] of values) {
      const channel = used.includes(name) ? undefined : findChannel(light, name);
      if (!channel || (channel.switchedAs !== undefined && !isSwitched)) continue;
      at(name, () => {
        const value = parseChannelValue(channel, text);
        checkStrobe(channel, value, rules);
        light.set(channel, value);
      });
      changesLight ||= isIntensity(channel) || channel.role === "shutter";
      used.push(name);
    }
  }
  // Setting a switch can turn another channel's old value into a strobe.
  if (changesLight || (used.length > 0 && light.channels.some(({ switchedAs }) => switchedAs))) calm(light, rules);
  return used;
}

function findChannel({ channels }: Light, name: string): Channel | undefined {
  return findNamed(channels, name) ?? channels.find(({ switchedAs }) => switchedAs === foldName(name));
}

function unknownChannel(name: string, lights: readonly Light[]): Error {
  return unknownName(
    "channel",
    name,
    new Set(lights.flatMap(({ channels }) => channels.map((channel) => channel.name))),
  );
}
