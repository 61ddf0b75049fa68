import { requireTyped } from "../../files/names.ts";
import { parseWhole } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { printable, TinkerforgeError } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { checkFlashes } from "../look/flashes.ts";
import { applyScene } from "../look/scenes.ts";
import { fixturesOf } from "../rig/rig.ts";
import { fadeOf, onStage, rehearse, requireRig, rulesOf, transition } from "./context.ts";
import { giveUpOf, rideOut } from "./ride-out.ts";

/** Long enough for a daemon or a Wi-Fi link to come back; after that, whoever started the loop should hear of it. */
const LOOP_GIVE_UP_MS = 20_000;
const MAX_REPEATS = 1_000_000;

export async function play(args: Arguments, session: Session): Promise<void> {
  const defaultFadeMs = fadeOf(args);
  const rules = rulesOf(args, session);
  const loops = args.flag("loop");
  const repeats = option(args, "repeat", (text) => parseWhole(text, 1, MAX_REPEATS));
  if (loops && repeats !== undefined) throw new TinkerforgeError("syntax", "give only one of --loop and --repeat");
  const rounds = loops ? Infinity : (repeats ?? 1);
  const giveUpMs = giveUpOf(args, loops ? LOOP_GIVE_UP_MS : 0);
  const rig = await requireRig(args, session);
  const sequence = requireTyped(
    "sequence",
    rig.sequences,
    args.operands[0] as string,
    "'tinkerforge dmx scene list' lists them",
  );
  const steps = sequence.steps.map(({ scene, fadeMs = defaultFadeMs, holdMs = 0 }) => ({ scene, fadeMs, holdMs }));
  if (!rules.allowsStrobe) checkFlashes(steps, rounds, rig);
  // A fault in a late scene shows before the first is sent.
  for (const { scene } of steps) {
    rehearse(fixturesOf(scene), (look) => applyScene(look, scene, rig, rules));
  }

  await onStage(args, session, rig, async (stage, there) => {
    await stage.join();
    let dueAt = performance.now();
    let count = 0;
    // After an outage it goes on with the step that was cut short.
    await rideOut(stage, there, giveUpMs, async () => {
      for (; count < rounds * steps.length; count++) {
        const step = steps[count % steps.length];
        if (!step) return;
        const { scene, fadeMs, holdMs } = step;
        // Keeping to the timetable stops the moments between steps from adding up; after a long delay it starts anew.
        const startAt = Math.max(dueAt, performance.now() - holdMs / 2);
        await stage.change(
          (look) => applyScene(look, scene, rig, rules),
          transition(fadeMs, session, printable(scene.name)),
        );
        await stage.hold(startAt + fadeMs + holdMs - performance.now());
        dueAt = startAt + fadeMs + holdMs;
      }
    });
  });
}
