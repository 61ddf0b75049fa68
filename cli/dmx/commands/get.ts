import type { Arguments } from "../../grammar/definition.ts";
import { type Entries, printRecords } from "../../output/records.ts";
import type { Session } from "../../session/session.ts";
import { Look } from "../look/look.ts";
import { ALL, selectFixtures } from "../rig/rig.ts";
import { onStage, readLevels, requireRig } from "./context.ts";

export async function get(args: Arguments, session: Session): Promise<void> {
  const rig = await requireRig(args, session);
  const fixtures = selectFixtures(rig, args.operands.length > 0 ? args.operands : [ALL]);
  await onStage(args, session, rig, async (stage) => {
    const look = new Look(await readLevels(stage, session));
    printRecords(
      session,
      fixtures.map((fixture): Entries => [["fixture", fixture.name], ...look.light(fixture).values]),
    );
  });
}
