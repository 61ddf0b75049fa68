import { splitWords } from "../../grammar/split-words.ts";
import { exitCodeFor, TinkerforgeError } from "../../protocol/errors.ts";
import { describeError } from "../../session/describe-error.ts";
import type { Session } from "../../session/session.ts";
import type { Settings } from "../../session/settings.ts";
import { type CommandSet, DEVICE_COMMANDS, runWords } from "../run-words.ts";
import { type Line, MAX_LINE_BYTES } from "./line-splitter.ts";

/**
 * Runs one line of `listen` or `batch` and writes its answer, which for a failure is an error line. Resolves to that
 * failure.
 */
export async function runLine(
  line: Line,
  decode: (bytes: Buffer) => string,
  session: Session,
  loadAdded?: CommandSet["loadAdded"],
): Promise<unknown> {
  let { settings } = session;
  const onSettings = (own: Settings): void => {
    settings = own;
  };
  try {
    if (line.isOverlong) throw new TinkerforgeError("syntax", `the line is longer than ${MAX_LINE_BYTES} bytes`);
    await runWords(splitWords(decode(line.bytes)), session, { commands: DEVICE_COMMANDS, loadAdded, onSettings });
    return undefined;
  } catch (error) {
    if (!session.host.signal.aborted) session.host.stdout.write(errorLine(error, settings));
    return error;
  }
}

export function errorLine(error: unknown, { json }: Settings): string {
  const code = exitCodeFor(error);
  const message = describeError(error);
  return `${json ? JSON.stringify({ error: code, message }) : `error ${code}: ${message}`}\n`;
}
