import { vi } from "vitest";

const STEP_MS = 100;
const WORK_EVERY_STEPS = 5;

/**
 * The users of one seed as time passes, and the promises that they have broken. A user has:
 *
 * - `offer(value)`, which gives it something new to deliver, and `delivers(value)`, which tells whether it has;
 * - `said()`, its standard error or all that its `onError` has heard;
 * - `stop()` and `done`;
 * - `work()`, if it needs input twice a second.
 */
export class Run {
  users = {};
  running = new Set();
  broken = [];
  isStopping = false;
  stepCount = 0;
  offeredValue = 0;

  /** Notes a broken promise and goes on, so that a seed shows all of them. */
  check(isKept, complaint) {
    if (!isKept) this.broken.push(`at ${performance.now()} ms: ${complaint}`);
  }

  async add(name, user) {
    this.users[name] = user;
    this.running.add(name);
    user.done.then(() => {
      this.running.delete(name);
      this.check(this.isStopping, `${name} has exited`);
    });
    // Loading code takes real time, during which the fake clock must stand still.
    await vi.dynamicImportSettled();
  }

  async pass(durationMs) {
    for (let leftMs = durationMs; leftMs > 0; leftMs -= STEP_MS) {
      if (this.stepCount % WORK_EVERY_STEPS === 0) for (const name of this.running) this.users[name].work?.();
      this.stepCount++;
      await vi.advanceTimersByTimeAsync(Math.min(STEP_MS, leftMs));
    }
  }

  async checkDelivery(boundMs) {
    this.offeredValue++;
    const waiting = new Set(this.running);
    for (const name of waiting) this.users[name].offer(this.offeredValue);
    for (let passedMs = 0; passedMs < boundMs && waiting.size > 0; passedMs += STEP_MS) {
      await this.pass(STEP_MS);
      for (const name of waiting) if (this.users[name].delivers(this.offeredValue)) waiting.delete(name);
    }
    for (const name of waiting) this.check(false, `${name} does not deliver within ${boundMs} ms`);
  }

  async stop(boundMs) {
    this.isStopping = true;
    for (const user of Object.values(this.users)) user.stop();
    await vi.dynamicImportSettled();
    await vi.advanceTimersByTimeAsync(boundMs);
    await vi.dynamicImportSettled();
    for (const name of this.running) this.check(false, `${name} does not stop within ${boundMs} ms`);
  }
}
