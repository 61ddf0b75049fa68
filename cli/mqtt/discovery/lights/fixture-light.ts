import { appearance } from "../../../dmx/look/colour.ts";
import { darken } from "../../../dmx/look/darken.ts";
import {
  brightnessOf,
  driveFor,
  emittersOf,
  lightFor,
  scaleEmitters,
  setDimmers,
  setShare,
  shareOf,
} from "../../../dmx/look/intensity.ts";
import { type Light, Look } from "../../../dmx/look/look.ts";
import { hasRoles, PRIMARIES } from "../../../dmx/look/mix.ts";
import type { Rules } from "../../../dmx/look/shutter.ts";
import type { Playback } from "../../../dmx/output/playbacks.ts";
import { type Fixture, lastAddress } from "../../../dmx/rig/rig.ts";
import { idOf } from "../describe.ts";
import { type ColourMode, colourModesOf, isLit, NEUTRAL, open, shine, WHITE } from "./abilities.ts";
import type { Colour, LightCommand } from "./light-command.ts";
import { Whites } from "./whites.ts";
import { colorOf } from "./xy.ts";

/** A fixture while it shone. */
interface Memory {
  readonly light: Light;
  readonly brightness: number;
  /** How much brighter it was than its strongest channel, as red and white together are. */
  readonly gain: number;
  /** As it was asked for. The levels alone lose the hue of a dim light. */
  readonly colour?: Colour;
}

/** One fixture as a light of Home Assistant, which expects it to come on as it last shone. */
export class FixtureLight {
  readonly id: string;
  readonly name: string;
  readonly modes: readonly ColourMode[];
  /** The transition that is taking it to `target`. */
  playback: Playback | undefined;
  private readonly whites: Whites;
  private target: Light | undefined;
  private memory: Memory | undefined;
  private lastSeen: Light | undefined;

  constructor(readonly fixture: Fixture) {
    this.id = idOf("light", fixture.name);
    this.name = fixture.name;
    this.whites = new Whites(fixture);
    this.modes = colourModesOf(fixture);
  }

  get config(): object {
    const range = { min_mireds: this.whites.minMireds, max_mireds: this.whites.maxMireds };
    return {
      name: null,
      schema: "json",
      supported_color_modes: this.modes,
      brightness: !this.modes.includes("onoff"),
      flash: false,
      transition: true,
      ...(this.modes.includes("color_temp") ? range : {}),
    };
  }

  /** Changes the look. If it throws, nothing is changed. */
  apply(look: Look, command: LightCommand, rules: Rules): void {
    const light = look.light(this.fixture);
    if (!this.isMoving()) this.remember(light);
    const undo = light.checkpoint();
    try {
      if (!command.isOn) darken(light, rules.warn);
      else if (this.modes.includes("onoff")) open(light, rules);
      else this.turnOn(light, command, rules);
    } catch (error) {
      undo();
      throw error;
    }
    this.target = copyOf(light);
  }

  /** The state at these levels, or where a transition of ours is taking it. */
  stateAt(look: Look): object {
    const light = (this.isMoving() && this.target) || look.light(this.fixture);
    // Levels that pass by in someone else's fade are not worth coming back to.
    if (isSame(light, this.lastSeen)) this.remember(light);
    this.lastSeen = copyOf(light);
    const isAsSet = isSame(light, this.memory?.light);
    if (!isLit(light) && !(isAsSet && brightnessOf(light) > 0)) return { state: "OFF" };
    if (this.modes.includes("onoff")) return { state: "ON", color_mode: "onoff" };
    const { brightness, colour, gain } = isAsSet ? (this.memory as Memory) : memoryOf(light);
    const shown = colour ?? this.colourFromLevels(light, gain);
    return { state: "ON", brightness, color_mode: shown ? modeOf(shown) : "brightness", ...shown };
  }

  private colourFromLevels(light: Light, gain: number): Colour | undefined {
    const full = copyOf(light);
    setDimmers(full, 1);
    scaleEmitters(full, driveFor(full, 1 / gain));
    const white = this.modes.includes("color_temp") ? this.whites.nearest(full) : undefined;
    if (this.modes.includes("xy") && !white?.isMatch) return { color: colorOf(...appearance(full)) };
    return white && { color_temp: white.mireds };
  }

  private turnOn(light: Light, command: LightCommand, rules: Rules): void {
    const { memory } = this;
    const mode = command.colour && modeOf(command.colour);
    if (mode && !this.modes.includes(mode)) throw new Error(`it has no ${mode} mode, only ${this.modes.join(", ")}`);
    const emitters = emittersOf(light);
    const isBlank = emitters.length > 0 && emitters.every((channel) => shareOf(light, channel) === 0);
    // A dark fixture may have been given another colour, to come up in.
    const isAsLeft = memory && emitters.every((channel) => light.get(channel) === memory.light.get(channel));
    const recalled = isBlank || isAsLeft || this.isMoving() ? memory : undefined;
    const brightness = command.brightness ?? memory?.brightness ?? 255;
    let colour = command.colour ?? recalled?.colour;
    if (!colour && recalled) for (const channel of emitters) light.set(channel, recalled.light.get(channel));
    const gain = colour ? 1 : (recalled ?? memoryOf(light)).gain;
    shine(light, colour, brightness / gain, rules);
    if (!colour && !isLit(light)) {
      // Its dimmer is up, but it has never had a colour.
      colour = this.modes.includes("xy") ? WHITE : this.modes.includes("color_temp") ? NEUTRAL : undefined;
      if (colour) shine(light, colour, brightness, rules);
      else for (const channel of emitters) setShare(light, channel, 1);
    }
    this.memory = { light: copyOf(light), brightness, gain, colour };
  }

  private remember(light: Light): void {
    if (isLit(light) && !isSame(light, this.memory?.light)) this.memory = memoryOf(light);
  }

  private isMoving(): boolean {
    const { playback, fixture } = this;
    if (!playback || playback.stopped.aborted) return false;
    return ![...playback.lost].some((index) => index >= fixture.address - 1 && index < lastAddress(fixture));
  }
}

function memoryOf(light: Light): Memory {
  const strongest = lightFor(light, brightnessOf(light));
  const isMixed = light.withRole("dimmer").length === 0 && hasRoles(light.channels, PRIMARIES);
  const share = isMixed ? Math.max(strongest, lightFor(light, Math.max(...appearance(light)) / 255)) : strongest;
  const gain = strongest > 0 ? share / strongest : 1;
  return { light: copyOf(light), brightness: Math.max(1, Math.round(255 * share)), gain };
}

function modeOf(colour: Colour): ColourMode {
  return "color" in colour ? "xy" : "color_temp";
}

function copyOf({ fixture, levels }: Light): Light {
  const copy = new Look().light(fixture);
  copy.levels.set(levels);
  return copy;
}

function isSame(light: Light, other: Light | undefined): boolean {
  return other !== undefined && Buffer.compare(light.levels, other.levels) === 0;
}
