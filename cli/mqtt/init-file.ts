import { readText } from "../files/read-file.ts";
import { quote, within } from "../protocol/errors.ts";
import type { Log } from "./context.ts";
import { failAs } from "./exit-codes.ts";
import { type Json, JsonObject, parseJson } from "./json.ts";
import { checkTopic, type Route, routeOf } from "./topics.ts";

const MAX_FILE_MIB = 4;
const PHASES = ["pre_connect", "post_connect"];

export type InitMessages = readonly (readonly [Route, Json])[];

/** The messages to handle before the daemon is tried, and once it is connected. */
export interface InitFile {
  readonly preConnect: InitMessages;
  readonly postConnect: InitMessages;
}

export const NO_INIT_FILE: InitFile = { preConnect: [], postConnect: [] };

export function readInitFile(path: string, prefix: string, log: Log): InitFile {
  const routed = (entries: JsonObject["entries"]): InitMessages =>
    entries.flatMap(([topic, payload]) => {
      checkTopic(topic);
      const route = routeOf(topic, prefix);
      if (!route)
        log.warn(`${path}: skipping ${quote(topic)}, which is no request or registration under ${quote(prefix)}`);
      return route ? [[route, payload] as const] : [];
    });

  return failAs("initFile", "--init-file", () => {
    const text = readText(path, MAX_FILE_MIB, log.warn);
    return within(path, () => {
      const all = entriesOf(parseJson(text), "the file");
      const [pre = [], post = []] = PHASES.map((phase) =>
        all.flatMap(([key, value]) => (key === phase ? entriesOf(value, phase) : [])),
      );
      const loose = all.filter(([key]) => !PHASES.includes(key));
      if (post.length > 0 && loose.length > 0) log.warn(`${path}: skipping the topics beside post_connect`);
      return { preConnect: routed(pre), postConnect: routed(post.length > 0 ? post : loose) };
    });
  });
}

function entriesOf(value: Json, subject: string): JsonObject["entries"] {
  if (value instanceof JsonObject) return value.entries;
  throw new Error(`${subject} must hold an object of "topic": payload`);
}
