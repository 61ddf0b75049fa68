import { parseSpan } from "../../files/quantities.ts";
import { UNIVERSE_SIZE } from "../../protocol/dmx-line.ts";
import { quote, TinkerforgeError, within } from "../../protocol/errors.ts";
import type { Arguments } from "../../shell/definition.ts";
import { printRecords } from "../../shell/records.ts";
import type { Session } from "../../shell/session.ts";
import type { Look } from "../look/look.ts";
import { parseShare } from "../look/values.ts";
import { fadeOf, onStage, optionalRig, readLevels, splitAssignment, transition } from "./context.ts";

export async function channels(args: Arguments, session: Session): Promise<void> {
  // The whole output of an earlier run may come back as one quoted word.
  const settings = args.operands
    .flatMap((word) => word.split(/\s+(?!%)/).filter(Boolean))
    .map((word) => within(quote(word), () => parseSetting(word)));
  const fadeMs = fadeOf(args);
  const plan = (look: Look): void => {
    for (const { from, to, level } of settings) {
      for (let channel = from; channel <= to; channel++) look.setSlot(channel - 1, level);
    }
  };
  await onStage(args, session, await optionalRig(args, session), async (stage) => {
    if (args.operands.length > 0) return stage.change(plan, transition(fadeMs, session));
    printRecords(session, [[...(await readLevels(stage, session))].map((level, index) => [String(index + 1), level])]);
  });
}

function parseSetting(word: string): { from: number; to: number; level: number } {
  const [span, value] = splitAssignment(word) ?? [];
  if (span === undefined || value === undefined) {
    throw new TinkerforgeError("syntax", "expected a channel and its level, such as 1=255 or 5-8=50%");
  }
  const [from, to] = within("channel", () => parseSpan(span, 1, UNIVERSE_SIZE));
  return { from, to, level: Math.round(255 * within("level", () => parseShare(value))) };
}
