// `dispatch --period` and `--setup`.
import type { RemoteDevice } from "../connection/remote-device.ts";
import { keepSetUp } from "../connection/set-up.ts";
import { periodSetterOf, periodSteps, type Step } from "../devices/callback-period.ts";
import { parseDurationMs } from "../files/quantities.ts";
import { parseArguments } from "../grammar/parse-value.ts";
import { splitWords } from "../grammar/split-words.ts";
import { valuesOf } from "../grammar/word-reader.ts";
import { kindOf, locate, messageOf, quote, TinkerforgeError, within } from "../protocol/errors.ts";
import { findOperation, listOperations } from "../protocol/operation.ts";
import { unknownName } from "../protocol/unknown-name.ts";
import type { Session } from "../session/session.ts";
import type { Target } from "./target.ts";

/**
 * Checks the options, and returns what keeps them applied on one connection. A device that refuses them the first
 * time ends the command; later failures are only told, since a logger should go on.
 */
export function planSetUp(
  target: Target,
  session: Session,
  fail: (error: unknown) => void,
): (device: RemoteDevice) => () => void {
  const period = target.given.get("period");
  const steps = [
    ...(period === undefined ? [] : within("--period", () => stepsForPeriod(target, period))),
    ...valuesOf(target.given, "setup").map((line) => within("--setup", () => stepFor(target, line, session))),
  ];
  let [hasWorked, lastWarning] = [false, ""];
  return (device) =>
    keepSetUp(device.connection, device.uid, {
      async apply() {
        for (const { operation, inputs } of steps) {
          await device
            .perform(operation, inputs, { expectResponse: true })
            .catch((error) => Promise.reject(locate(operation.name, error)));
        }
      },
      onApplied() {
        [hasWorked, lastWarning] = [true, ""];
      },
      onFailure(error) {
        const isAbsent = kindOf(error) === "timeout";
        if (!hasWorked && !isAbsent) return fail(error);
        const warning = isAbsent ? `waiting for ${target.uid}, which does not answer` : messageOf(error);
        if (warning !== lastWarning) session.warn(warning);
        lastWarning = warning;
      },
    });
}

function stepsForPeriod({ device, operation }: Target, text: string): Step[] {
  const setter = periodSetterOf(device, operation);
  if (!setter)
    throw new TinkerforgeError("syntax", `${operation.name} has no period; if it needs switching on, use --setup`);
  // A bare number is milliseconds in --duration, but seconds in other times.
  if (/^[\d.,\s]+$/.test(text)) throw new TinkerforgeError("syntax", `${quote(text)} needs a unit, as in 500ms or 2s`);
  return periodSteps(setter, parseDurationMs(text));
}

function stepFor({ device }: Target, line: string, { settings }: Session): Step {
  const [name = "", ...words] = splitWords(line);
  const operation = findOperation(device.functions, name);
  if (!operation)
    throw unknownName(
      "function",
      name,
      listOperations(device.functions).map((each) => each.name),
      `'call ${device.name} --list-functions' lists them`,
    );
  if (name === "reset")
    throw new TinkerforgeError("syntax", "a set-up is repeated after each restart, so it cannot hold reset");
  while (words[0] === "--" && words.length > operation.inputs.length) words.shift();
  return { operation, inputs: within(name, () => parseArguments(operation.inputs, words, settings)) };
}
