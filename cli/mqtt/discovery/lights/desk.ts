import { pause } from "../../../connection/pause.ts";
import { WarnOnce } from "../../../connection/warnings.ts";
import type { Look } from "../../../dmx/look/look.ts";
import type { Bricklet } from "../../../dmx/output/bricklet.ts";
import { Stage } from "../../../dmx/output/stage.ts";
import type { Fixture } from "../../../dmx/rig/rig.ts";
import { kindOf, messageOf } from "../../../protocol/errors.ts";
import type { Log } from "../../context.ts";
import type { FixtureLight } from "./fixture-light.ts";
import type { LightCommand } from "./light-command.ts";

/** A scene arrives as one command for each light. Gathered, they move in the same frames. */
const GATHER_MS = 10;

/** Carries out the lights' commands on one Bricklet, in order. A transition does not hold up what follows it. */
export class Desk {
  /** At most one for each light: a later command is merged into one that still waits. */
  private readonly waiting = new Map<FixtureLight, LightCommand>();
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

  take(light: FixtureLight, command: LightCommand): void {
    const earlier = this.waiting.get(light);
    const { brightness = earlier?.brightness, colour = earlier?.colour } = command;
    this.waiting.set(light, { ...command, brightness, colour });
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
      const batch = [...this.waiting].filter(([, command]) => command.fadeMs === fadeMs);
      for (const [light] of batch) this.waiting.delete(light);
      await new Promise<void>((onBegun) => {
        const change = this.change(batch, fadeMs, onBegun).finally(() => this.running.delete(change));
        this.running.add(change);
      });
    }
    this.isDraining = false;
  }

  private async change(batch: [FixtureLight, LightCommand][], fadeMs: number, onBegun: () => void): Promise<void> {
    // A stage that a blackout has stopped stays stopped, so each change has its own.
    const stage = new Stage(this.bricklet, this.fixtures, this.signal);
    const runner = fadeMs > 0 ? await stage.join().catch(() => undefined) : undefined;
    const report = (): void => {
      this.onChange();
      onBegun();
    };
    const plan = (look: Look): void => {
      for (const [light, command] of batch) {
        try {
          light.apply(look, command, { allowsStrobe: false, warn: this.warnings.warn });
          light.runner = runner;
        } catch (error) {
          this.log.warn(`dropped a command for ${light.fixture.name}: ${messageOf(error)}`);
        }
      }
      if (runner) report();
    };
    try {
      await stage.change(plan, { fadeMs });
    } catch (error) {
      const names = batch.map(([light]) => light.fixture.name).join(", ");
      this.log[kindOf(error) === "interrupted" ? "info" : "warn"](`the change of ${names} ended: ${messageOf(error)}`);
    }
    stage.leave();
    for (const [light] of batch) if (light.runner === runner) light.runner = undefined;
    report();
  }
}
