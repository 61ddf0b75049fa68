// `read --output`.
import { accessSync, constants, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { fileError } from "../../files/file-error.ts";
import { followLinks } from "../../files/follow-links.ts";
import { type LogFile, withLogFile } from "../../files/log-file.ts";
import { replaceFile } from "../../files/replace-file.ts";
import { within } from "../../protocol/errors.ts";
import type { Formatter } from "../../readings/formats/text.ts";
import type { Round } from "../../readings/round.ts";
import { type CsvLogOptions, openCsvLog } from "./csv-log.ts";
import { nameAt } from "./file-name.ts";
import type { RoundWriter } from "./round-writer.ts";

/** A logger that is slower than this has each round put on the disk at once. */
const SYNC_AFTER_MS = 5000;

/** Readies a file that is new to us, and returns its format; undefined leaves this round out. */
type Begin = (file: LogFile, path: string, round: Round) => Formatter | undefined;

export function csvWriter(pattern: string, options: CsvLogOptions): RoundWriter {
  return appender(pattern, (file, path, round) => {
    const table = openCsvLog(file, path, round, options);
    return table && ((each) => table.row(each));
  });
}

/** For formats in which each line stands alone. */
export function linesWriter(
  pattern: string,
  format: Formatter,
  isInflux: boolean,
  warn: (message: string) => void,
): RoundWriter {
  return appender(pattern, (file, path) => {
    const { rest, restBytes } = file.tail();
    // InfluxDB would take half a number for a whole one, so there the line becomes a comment.
    if (restBytes > 0 && (rest === "" || isInflux)) file.cutOff(restBytes);
    if (rest !== "") file.append(isInflux ? `# ${rest}\n` : "\n", false);
    if (rest !== "") warn(`${path} ended in a torn line, which now stands alone`);
    return format;
  });
}

/** For formats in which a file is one round. A reader sees the old file or the new one, and never a part. */
export function replacingWriter(pattern: string, format: Formatter): RoundWriter {
  checkWritable(pattern);
  return { write: (round) => replaceFile(prepare(pattern, round.time), format(round), { flush: false }) };
}

/** The file is opened for each round, so one that is deleted, rotated or saved by a spreadsheet is noticed. */
function appender(pattern: string, begin: Begin): RoundWriter {
  checkWritable(pattern);
  let last: { path: string; version: string; format: Formatter; at: number } | undefined;
  return {
    write(round) {
      const path = prepare(pattern, round.time);
      withLogFile(path, (file) => {
        const isAsLeft = last?.path === path && last.version === file.version;
        const format = isAsLeft ? last?.format : begin(file, path, round);
        if (!format) return;
        const at = performance.now();
        file.append(format(round), at - (last?.at ?? -Infinity) >= SYNC_AFTER_MS);
        last = { path, version: file.version, format, at };
      });
    },
  };
}

/** The file's name at this time. A folder that has the time in its name is made. */
function prepare(pattern: string, time: Date): string {
  const path = nameAt(pattern, time);
  try {
    if (dirname(pattern).includes("%")) mkdirSync(dirname(path), { recursive: true });
  } catch (error) {
    throw fileError("write", path, error);
  }
  return path;
}

function checkWritable(pattern: string): void {
  const path = within("--output", () => nameAt(pattern, new Date()));
  if (dirname(pattern).includes("%")) return;
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory()) throw new Error("it is a folder");
    if (stats?.isFIFO() || stats?.isSocket()) throw new Error("it is a pipe; use --format and redirect the output");
    accessSync(stats ? path : dirname(followLinks(path)), constants.W_OK);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
