import { pause } from "../../../connection/pause.ts";
import { WarnOnce } from "../../../connection/warnings.ts";
import type { Look } from "../../../dmx/look/look.ts";
import type { Rules } from "../../../dmx/look/shutter.ts";
import type { Bricklet } from "../../../dmx/output/bricklet.ts";
import type { Playback } from "../../../dmx/output/playbacks.ts";
import { Stage } from "../../../dmx/output/stage.ts";
import type { Fixture } from "../../../dmx/rig/rig.ts";
import { kindOf, messageOf } from "../../../protocol/errors.ts";
import type { Log } from "../../context.ts";
import type { LightCommand } from "./light-command.ts";

/** A group of lights arrives as one command for each. Gathered, they move in the same frames. */
const GATHER_MS = 10;

/** A light or a scene. */
export interface Target {
  readonly name: string;
  /** The transition that is under way for it. */
  playback?: Playback;
  /** Changes the look. If it throws, nothing is changed. */
  apply(look: Look, command: LightCommand, rules: Rules): void;
}

type Batch = readonly (readonly [Target, LightCommand])[];

/** Hands the commands for one Bricklet to its writer, in order. A transition does not hold up what follows it. */
export class ChangeQueue {
  /** At most one for each target: a later command is merged into one that still waits. */
  private readonly waiting = new Map<Target, LightCommand>();
  private readonly running = new Set<Promise<void>>();
  private readonly warnings = new WarnOnce((message) => this.log.warn(message));
  private isDraining = false;

  constructor(
    private readonly bricklet: Bricklet,
    private readonly fixtures: readonly Fixture[],
    private readonly signal: AbortSignal,
    private readonly log: Log,
    private readonly onChange: () => void,
  ) {}

  add(target: Target, command: LightCommand): void {
    const earlier = this.waiting.get(target);
    const { brightness = earlier?.brightness, colour = earlier?.colour } = command;
    this.waiting.delete(target);
    this.waiting.set(target, { ...command, brightness, colour });
    if (!this.isDraining) void this.drain();
  }

  /** Resolves when no change is under way. */
  async idle(): Promise<void> {
    await Promise.all(this.running);
  }

  private async drain(): Promise<void> {
    this.isDraining = true;
    await pause(GATHER_MS, this.signal);
    for (const [, { fadeMs }] of this.waiting) {
      const batch = this.takeLeading(fadeMs);
      await new Promise<void>((onBegun) => {
        const change = this.change(batch, fadeMs, onBegun).finally(() => this.running.delete(change));
        this.running.add(change);
      });
    }
    this.isDraining = false;
  }

  /** None may overtake another, since a scene and a light can set the same channels. */
  private takeLeading(fadeMs: number): Batch {
    const batch: [Target, LightCommand][] = [];
    for (const [target, command] of this.waiting) {
      if (command.fadeMs !== fadeMs) break;
      batch.push([target, command]);
      this.waiting.delete(target);
    }
    return batch;
  }

  private async change(batch: Batch, fadeMs: number, onBegun: () => void): Promise<void> {
    // A stage that a blackout has stopped stays stopped, so each change has its own.
    const stage = new Stage(this.bricklet, this.fixtures, this.signal);
    const playback = fadeMs > 0 ? await stage.join().catch(() => undefined) : undefined;
    const report = (): void => {
      this.onChange();
      onBegun();
    };
    const plan = (look: Look): void => {
      for (const [target, command] of batch) {
        try {
          target.apply(look, command, { allowsStrobe: false, warn: this.warnings.warn });
          target.playback = playback;
        } catch (error) {
          this.log.warn(`dropped a command for ${target.name}: ${messageOf(error)}`);
        }
      }
      if (playback) report();
    };
    try {
      await stage.change(plan, { fadeMs });
    } catch (error) {
      const names = batch.map(([target]) => target.name).join(", ");
      this.log[kindOf(error) === "interrupted" ? "info" : "warn"](`the change of ${names} ended: ${messageOf(error)}`);
    }
    stage.leave();
    for (const [target] of batch) if (target.playback === playback) target.playback = undefined;
    report();
  }
}
