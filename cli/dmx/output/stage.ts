import { interrupted } from "../../connection/deadline.ts";
import { pause } from "../../connection/pause.ts";
import { kindOf } from "../../protocol/errors.ts";
import { planFade } from "../look/fade.ts";
import { Look } from "../look/look.ts";
import { type Fixture, lastAddress } from "../rig/rig.ts";
import type { Bricklet } from "./bricklet.ts";
import { PERIOD_MS, withFrameClock } from "./frame-clock.ts";
import { type Lock, overrule, peek, takeLock } from "./lock.ts";
import { joinRunners, type Runner, tellRunners } from "./runners.ts";
import { stoppedByBlackout, Turn } from "./turn.ts";

const BLACKOUT_PATIENCE_MS = 1000;

/** Fills in the next frame, and says how many channels it needs and whether it is the last; undefined sends nothing. */
export type Animation = (levels: Uint8Array) => { length: number; isLast: boolean } | undefined;

export interface Transition {
  readonly fadeMs: number;
  onProgress?(progress: number): void;
}

/** One command's use of a Bricklet that other commands use too. The levels live on the device: read, change, write. */
export class Stage {
  private readonly name: string;
  private runner: Runner | undefined;
  private outage: AbortSignal | undefined;
  /** The frame as this command last saw or sent it. */
  private known: Uint8Array = new Uint8Array();
  private isUrgent = false;
  private isAnimating = false;

  constructor(
    public bricklet: Bricklet,
    private readonly fixtures: readonly Fixture[],
    private readonly signal: AbortSignal,
  ) {
    // UIDs are unique the world over; the port tells simulators apart.
    this.name = `dmx-${bricklet.device.remote.connection.port}-${bricklet.uid}`;
  }

  /** The present levels, as master or slave. */
  async read(isSlave: boolean): Promise<Uint8Array> {
    return (await peek(this.name)) ?? this.locked(() => (isSlave ? this.bricklet.receive() : this.bricklet.read()));
  }

  /**
   * Lets `plan` change the present look, and goes there. Channels that a later command sets meanwhile are left to it.
   */
  async change(plan: (look: Look) => void, { fadeMs, onProgress }: Transition): Promise<void> {
    const runner = fadeMs > 0 ? await this.join() : this.runner;
    const begin = async (turn: Turn): Promise<{ target: Look; length: number }> => {
      const target = new Look(turn.frame);
      plan(target);
      runner?.lost.clear();
      const length = Math.max(...[...target.touched].map((index) => index + 1), ...this.fixtures.map(lastAddress));
      await Promise.all([
        tellRunners(this.name, target.touched, runner),
        !turn.lock && overrule(this.name, turn.frameOf(target.levels, length)),
      ]);
      return { target, length };
    };
    if (fadeMs === 0) {
      return this.onMaster(async (turn) => {
        const { target, length } = await begin(turn);
        await turn.send(target.levels, length);
        await turn.settle();
      });
    }
    return this.animate(async (turn) => {
      const { target, length } = await begin(turn);
      const levelsAt = planFade(new Look(turn.frame), target, this.fixtures);
      const startedAt = performance.now();
      return (levels) => {
        const progress = Math.min(1, (performance.now() - startedAt) / fadeMs);
        const wanted = levelsAt(progress);
        const owned = [...target.touched].filter((index) => !runner?.lost.has(index));
        for (const index of owned) levels[index] = wanted[index] as number;
        onProgress?.(progress);
        return { length, isLast: progress === 1 || owned.length === 0 };
      };
    });
  }

  /**
   * Writes one frame for each frame period. It hands the lock to any command that waits, and then goes on from what
   * that left.
   */
  async animate(begin: (turn: Turn) => Promise<Animation>): Promise<void> {
    await this.join();
    let animation: Animation | undefined;
    for (let isOver = false; !isOver; ) {
      isOver = await this.onMaster(async (turn) => {
        animation ??= await begin(turn);
        return this.runFrames(animation, turn);
      });
    }
  }

  /** Waits without the lock, but not past a blackout. */
  async hold(durationMs: number): Promise<void> {
    const { stopped } = await this.join();
    await pause(Math.max(0, durationMs), stopped, this.signal, this.outage);
    this.checkStopped();
  }

  /** Goes on with another connection. What runs fails with the reason of `outage` when that comes. */
  moveTo(bricklet: Bricklet, outage: AbortSignal): void {
    this.bricklet = bricklet;
    this.outage = outage;
    this.isAnimating = false;
  }

  /** Whether the Bricklet still has what this command gave it, and so has not restarted. */
  async isIntact(): Promise<boolean> {
    // An animation replaces a lost frame by itself, but not the frame duration.
    if (this.isAnimating) return (await this.bricklet.device.getFrameDuration()).frameDuration === PERIOD_MS;
    return this.known.length === 0 || (await this.locked(() => this.bricklet.read())).length > 0;
  }

  /** Gives a Bricklet that has restarted the last look again. */
  restore(): Promise<void> {
    return this.onMaster((turn) => turn.settle());
  }

  /**
   * Ends every running fade, sequence and bridge. From here on, not even a suspended one keeps this command waiting.
   */
  async stopOthers(): Promise<void> {
    this.isUrgent = true;
    await tellRunners(this.name, "stop");
  }

  /** Makes this command hear of blackouts and of other commands' changes, until `leave`. */
  async join(): Promise<Runner> {
    this.runner ??= await joinRunners(this.name);
    return this.runner;
  }

  leave(): void {
    this.runner?.leave();
  }

  private async runFrames(animation: Animation, turn: Turn): Promise<boolean> {
    const { levels } = new Look(turn.frame);
    const { lock } = turn;
    let step: ReturnType<Animation>;
    await withFrameClock(this.bricklet.device, async (nextFrame) => {
      this.isAnimating = true;
      do {
        if (lock) lock.snapshot = turn.frame;
        await nextFrame();
        if (this.bricklet.device.remote.connection.closeReason)
          throw this.bricklet.device.remote.connection.closeReason;
        // After Ctrl-C the last frame still has to settle. After a blackout nothing more may be written.
        if (this.signal.aborted) break;
        this.checkStopped();
        step = animation(levels);
        if (step) await turn.send(levels, step.length);
      } while (!step?.isLast && !lock?.isWanted);
      this.isAnimating = false;
    });
    if (lock) lock.snapshot = turn.frame;
    if (!this.runner?.stopped.aborted) await turn.settle();
    return step?.isLast === true;
  }

  private onMaster<T>(job: (turn: Turn) => Promise<T>): Promise<T> {
    return this.locked(async (lock) => {
      await this.bricklet.requireMaster();
      const turn = new Turn(this.bricklet, lock, await this.bricklet.read());
      this.checkStopped();
      // A Bricklet has no frame after a restart, which it may not have announced yet.
      if (turn.frame.length === 0 && this.known.length > 0) await turn.send(this.known, this.known.length);
      return job(turn).finally(() => {
        if (turn.frame.length > 0) this.known = turn.frame;
      });
    });
  }

  private async locked<T>(job: (lock: Lock | undefined) => Promise<T>): Promise<T> {
    this.checkStopped();
    const lock = await takeLock(this.name, this.signal, this.isUrgent ? BLACKOUT_PATIENCE_MS : undefined).catch(
      (error) => (this.isUrgent && kindOf(error) === "timeout" ? undefined : Promise.reject(error)),
    );
    try {
      return await job(lock);
    } finally {
      await lock?.release();
    }
  }

  private checkStopped(): void {
    if (this.signal.aborted) throw interrupted();
    if (this.runner?.stopped.aborted) throw stoppedByBlackout();
    this.outage?.throwIfAborted();
  }
}
