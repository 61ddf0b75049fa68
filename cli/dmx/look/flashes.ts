import { TinkerforgeError } from "../../protocol/errors.ts";
import { fixturesOf, type Rig, type Scene } from "../rig/rig.ts";
import { Look } from "./look.ts";
import { applyScene } from "./scenes.ts";

/** Three flashes a second is the usual limit for people with photosensitive epilepsy, and a flash is two changes. */
const MAX_CHANGES_A_SECOND = 6;
/** A change of less than this share of the higher value is no flash. */
const MIN_CONTRAST = 0.2;

export interface TimedScene {
  readonly scene: Scene;
  readonly fadeMs: number;
  readonly holdMs: number;
}

/** Throws if any second of a sequence would flash too often. Channels that only move the light do not count, but unknown ones do. */
export function checkFlashes(steps: readonly TimedScene[], rounds: number, rig: Rig): void {
  const totalMs = steps.reduce((sum, { fadeMs, holdMs }) => sum + fadeMs + holdMs, 0);
  if (rounds === Infinity && totalMs < (steps.length * 1000) / MAX_CHANGES_A_SECOND) {
    throw strobe(`a loop of more than ${MAX_CHANGES_A_SECOND} steps a second`);
  }
  const look = new Look();
  const histories = new Map<number, { value: number; direction: number; turnedAt: number[] }>();
  let atMs = 0;
  // A round that is quicker than a second can flash too often only together with the next ones.
  const stepCount = steps.length * Math.min(rounds, totalMs < 1000 ? MAX_CHANGES_A_SECOND : 2);
  for (let count = 0; count < stepCount; count++) {
    const { scene, fadeMs, holdMs } = steps[count % steps.length] as TimedScene;
    try {
      applyScene(look, scene, rig, { allowsStrobe: true, warn: () => {} });
    } catch {
      // A faulty scene is reported when it is rehearsed or played.
    }
    for (const light of fixturesOf(scene).map((fixture) => look.light(fixture))) {
      for (const channel of light.channels.filter(({ role }) => role !== "level")) {
        const [slot = 0] = light.indexesOf(channel);
        const value = light.get(channel);
        const history = histories.get(slot) ?? { value: 0, direction: 0, turnedAt: [] };
        histories.set(slot, history);
        const direction = Math.sign(value - history.value);
        const isTurn = direction !== history.direction;
        if (isTurn && Math.abs(value - history.value) <= MIN_CONTRAST * Math.max(value, history.value)) continue;
        history.value = value;
        history.direction = direction;
        if (!isTurn) continue;
        history.turnedAt.push(atMs);
        const windowStartMs = history.turnedAt.at(-MAX_CHANGES_A_SECOND - 1) ?? -Infinity;
        if (atMs - windowStartMs < 1000) {
          throw strobe(
            `by step ${(count % steps.length) + 1}, ${light.fixture.name} has flashed more than 3 times in a second, which`,
          );
        }
      }
    }
    atMs += fadeMs + holdMs;
  }
}

function strobe(subject: string): TinkerforgeError {
  return new TinkerforgeError(
    "invalidParameter",
    `${subject} is a strobe; give the steps longer fade or hold times, or add --allow-strobe`,
  );
}
