import * as v from "valibot";
import { decodeText, readLimited } from "../../../files/read-file.ts";
import { messageOf, quote, TinkerforgeError, within } from "../../../protocol/errors.ts";
import { chooseMode } from "../choose-mode.ts";
import type { Profile } from "../profile.ts";
import { oflProfile } from "./ofl-profile.ts";
import { OFL_FIXTURE, type OflFixture } from "./schema.ts";

const MAX_MIB = 4;

/** Reads one mode of an Open Fixture Library file. The mode may be left out where there is only one. */
export function readOflProfile(name: string, path: string, modeName?: string): Profile {
  const { text } = decodeText(readLimited(path, MAX_MIB));
  return within(path, () => {
    const fixture = parseFixture(text);
    return oflProfile(name, fixture, chooseMode(fixture.modes, modeName));
  });
}

function parseFixture(text: string): OflFixture {
  let data: { redirectTo?: unknown } | null;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new TinkerforgeError("syntax", `not valid JSON: ${messageOf(error)}`);
  }
  if (data?.redirectTo) {
    throw new TinkerforgeError(
      "syntax",
      `this file only points to the fixture ${quote(String(data.redirectTo))}; download that one`,
    );
  }
  const result = v.safeParse(OFL_FIXTURE, data, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  const problem = issue.received === "undefined" ? "is missing" : `is wrong (${issue.message})`;
  throw new TinkerforgeError(
    "syntax",
    `not an Open Fixture Library fixture: ${v.getDotPath(issue) ?? "the content"} ${problem}`,
  );
}
