import { emittersOf } from "../../../dmx/look/intensity.ts";
import { type Light, Look } from "../../../dmx/look/look.ts";
import { type Channel, maxOf } from "../../../dmx/profile/profile.ts";
import type { Fixture } from "../../../dmx/rig/rig.ts";
import { MIRED_KELVIN, QUIET, shine } from "./abilities.ts";

const USUAL_KELVIN = [2000, 6500] as const;
const NEUTRAL_MIREDS = 250;
/** What rounding to whole mireds and levels can amount to, as a share of a channel's range. */
const TOLERANCE = 0.02;

/** The levels that each temperature gives a fixture, so that levels set by anyone can be told as a temperature. */
export class Whites {
  readonly minMireds: number;
  readonly maxMireds: number;
  private table: { trials: Map<number, Light>; channels: Channel[] } | undefined;

  constructor(private readonly fixture: Fixture) {
    const [warm, cold] = fixture.kelvin ?? USUAL_KELVIN;
    this.minMireds = Math.round(MIRED_KELVIN / cold);
    this.maxMireds = Math.round(MIRED_KELVIN / warm);
  }

  /** For a light at full brightness. Without a match, it shows a colour that is no white. */
  nearest(light: Light): { mireds: number; isMatch: boolean } {
    this.table ??= this.tryAll();
    const { trials, channels } = this.table;
    let best = { mireds: NEUTRAL_MIREDS, miss: Infinity };
    for (const [mireds, trial] of trials) {
      const misses = channels.map((channel) => Math.abs(light.get(channel) - trial.get(channel)) / maxOf(channel));
      const miss = Math.max(0, ...misses);
      if (miss < best.miss) best = { mireds, miss };
    }
    return { mireds: best.mireds, isMatch: best.miss <= TOLERANCE };
  }

  private tryAll(): { trials: Map<number, Light>; channels: Channel[] } {
    const all = Array.from({ length: this.maxMireds - this.minMireds + 1 }, (_, index) => this.minMireds + index);
    // Past the ends of what a fixture can do, all temperatures give the same levels. The one nearest the middle is true.
    all.sort((a, b) => Math.abs(a - NEUTRAL_MIREDS) - Math.abs(b - NEUTRAL_MIREDS));
    const trials = new Map(all.map((mireds) => [mireds, this.lightAt(mireds)]));
    const lights = [...trials.values()];
    const first = lights[0] as Light;
    const isMoved = (channel: Channel): boolean => lights.some((light) => light.get(channel) !== first.get(channel));
    return { trials, channels: [...new Set([...emittersOf(first), ...first.channels.filter(isMoved)])] };
  }

  private lightAt(mireds: number): Light {
    const light = new Look().light(this.fixture);
    shine(light, { color_temp: mireds }, 255, QUIET);
    return light;
  }
}
