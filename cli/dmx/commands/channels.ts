import { UNIVERSE_SIZE } from "../../devices/dmx-line.ts";
import { parseSpan } from "../../files/quantities.ts";
import type { Arguments } from "../../grammar/definition.ts";
import { printRecords } from "../../output/records.ts";
import { quote, TinkerforgeError, within } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import type { Look } from "../look/look.ts";
import { parseAmount, stepSlot } from "../look/steps.ts";
import { fadeOf, onStage, optionalRig, readLevels, splitAssignment, transition } from "./context.ts";

export async function channels(args: Arguments, session: Session): Promise<void> {
  // The whole output of an earlier run may come back as one quoted word.
  const settings = args.operands
    .flatMap((word) => word.split(/\s+(?!%)/).filter(Boolean))
    .flatMap((word) => within(quote(word), () => parseSetting(word)));
  const fadeMs = fadeOf(args);
  const rig = await optionalRig(args, session);
  const plan = (look: Look): void => {
    for (const { index, level, isStep } of settings) {
      if (isStep) stepSlot(look, index, level, rig?.fixtures ?? []);
      else look.setSlot(index, level);
    }
  };
  await onStage(args, session, rig, async (stage) => {
    if (args.operands.length > 0) return stage.change(plan, transition(fadeMs, session));
    printRecords(session, [[...(await readLevels(stage, session))].map((level, index) => [String(index + 1), level])]);
  });
}

function parseSetting(word: string): { index: number; level: number; isStep: boolean }[] {
  const [span, value] = splitAssignment(word) ?? [];
  if (span === undefined || value === undefined) {
    throw new TinkerforgeError("syntax", "expected a channel and its level, such as 1=255 or 5-8=50%");
  }
  const [from, to] = within("channel", () => parseSpan(span, 1, UNIVERSE_SIZE));
  const texts = levelTexts(value, to - from + 1);
  return texts.map((text, place) => {
    const { share, isStep } = within("level", () => parseAmount(text));
    return { index: from - 1 + place, level: Math.sign(share) * Math.round(255 * Math.abs(share)), isStep };
  });
}

/** One level for all channels, or one for each. A single comma before a percent sign is a decimal comma. */
function levelTexts(value: string, count: number): string[] {
  const list = value.split(",");
  const isDecimal = /^[^,%]*,\d+\s*%$/.test(value) || (count !== 2 && /^[^,]*,0+$/.test(value));
  if (list.length === 1 || isDecimal || count === 1) return Array(count).fill(value);
  if (list.length === count) return list;
  throw new TinkerforgeError("syntax", `there are ${list.length} levels for ${count} channels`);
}
