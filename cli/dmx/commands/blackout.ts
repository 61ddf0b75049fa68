import type { Arguments } from "../../shell/definition.ts";
import type { Session } from "../../shell/session.ts";
import { darken } from "../look/intensity.ts";
import type { Look } from "../look/look.ts";
import { fadeOf, onStage, optionalRig, transition } from "./context.ts";

export async function blackout(args: Arguments, session: Session): Promise<void> {
  const fadeMs = fadeOf(args);
  const rig = await optionalRig(args, session);
  const fixtures = args.flag("all") ? [] : (rig?.fixtures ?? []);
  const plan = (look: Look): void => {
    // A fixture past the end of the present frame may be holding an old look, so the whole universe is sent.
    if (fixtures.length === 0) for (const index of look.levels.keys()) look.setSlot(index, 0);
    for (const fixture of fixtures) {
      if (!darken(look.light(fixture))) {
        session.warn(`${fixture.name} has no dimmer, colour or shutter channel; --all zeroes it`);
      }
    }
  };
  await onStage(args, session, rig, async (stage) => {
    await stage.stopOthers();
    await stage.change(plan, transition(fadeMs, session));
  });
}
