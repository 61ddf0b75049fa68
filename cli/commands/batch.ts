import { createReadStream } from "node:fs";
import { addAbortSignal } from "node:stream";
import { Receipts } from "../connection/receipts.ts";
import { decodeNarrow, encodingDoubt, normaliseChunks } from "../files/encoding.ts";
import { fileError } from "../files/file-error.ts";
import type { Arguments, Definition } from "../grammar/definition.ts";
import { exitCodeFor, locate, TinkerforgeError } from "../protocol/errors.ts";
import { describeError } from "../session/describe-error.ts";
import { type Host, OUTPUT_ENDED } from "../session/host.ts";
import type { Session } from "../session/session.ts";
import { type Line, LineSplitter } from "./lines/line-splitter.ts";
import { runLine } from "./lines/run-line.ts";

const BLANK_OR_COMMENT = /^\s*(#|$)/;

const loadDmx = async (): Promise<Definition[]> => [(await import("./lines/dmx-line.ts")).DMX_LINE];

export async function batch(args: Arguments, session: Session): Promise<number | undefined> {
  const [path = "-"] = args.operands;
  const { host } = session;
  let number = 0;
  const place = (): string => (path === "-" ? `line ${number}` : `${path}, line ${number}`);
  const doubts: unknown[] = [];
  const receipts = new Receipts((doubt) => doubts.push(locate(`up to ${place()}`, doubt)));
  const lineSession = {
    ...session,
    receipts,
    isLineMode: true,
    warn: (message: string) => session.warn(`${place()}: ${message}`),
  };
  let firstStatus: number | undefined;
  const report = (failures: readonly unknown[]): void => {
    for (const failure of failures) {
      if (!args.flag("keep-going")) throw failure;
      session.warn(`error: ${describeError(failure)}`);
      firstStatus ??= exitCodeFor(failure);
    }
  };

  const runAll = async (lines: readonly Line[]): Promise<void> => {
    for (const line of lines) {
      if (host.signal.aborted) return;
      report(doubts.splice(0));
      number++;
      if (!line.isOverlong && BLANK_OR_COMMENT.test(decodeNarrow(line.bytes))) continue;
      const doubt = encodingDoubt(line.bytes);
      if (doubt) lineSession.warn(`the text ${doubt}`);
      const failure = await runLine(line, decodeNarrow, lineSession, loadDmx);
      await host.stdout.drained?.();
      if (failure && !host.signal.aborted) report([...doubts.splice(0), locate(place(), failure)]);
    }
  };

  let hasRunAll: boolean;
  try {
    for await (const lines of readLines(path, host)) await runAll(lines);
    hasRunAll = !host.signal.aborted;
  } finally {
    // The lines before a failure or a signal were answered, so they are owed to the device too.
    await receipts.settle();
  }
  const hasLostOutput = host.signal.reason === OUTPUT_ENDED;
  if (hasLostOutput && !hasRunAll) {
    throw new TinkerforgeError("other", `the output was closed at ${place()}, so no later line has run`);
  }
  report(doubts);
  return host.signal.aborted && !hasLostOutput ? undefined : firstStatus;
}

/** Yields the lines of each read as soon as it is there, since a coprocess waits for each answer. */
async function* readLines(path: string, host: Host): AsyncGenerator<Line[]> {
  const splitter = new LineSplitter();
  try {
    const input = addAbortSignal(host.signal, path === "-" ? host.stdin() : createReadStream(path));
    for await (const chunk of normaliseChunks(input)) yield splitter.push(chunk);
    yield splitter.end();
  } catch (error) {
    if (!host.signal.aborted) throw fileError("read", path === "-" ? "standard input" : path, error);
  }
}
