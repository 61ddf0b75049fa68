import { closeSync, openSync, readSync, statSync } from "node:fs";
import { TinkerforgeError } from "../../../protocol/errors.ts";

const HEAD_SIZE = 4096;
const USE_INSTEAD = "use the fixture's Open Fixture Library (.json) or QLC+ (.qxf) file";

/** Which reader a fixture file needs. One in another format, or with a misleading name, is refused by its format. */
export function fixtureFormat(path: string): "ofl" | "qxf" {
  const refuse = (problem: string): never => {
    throw new TinkerforgeError("syntax", `${path}: ${problem}`);
  };
  const head = headOf(path);
  if (head.startsWith("{")) return "ofl";
  const isZip = head.startsWith("PK\x03\x04");
  if (/\.gdtf$/i.test(path) || (isZip ? /description\.xml/i : /^<(.*<)?GDTF[\s>]/s).test(head)) {
    refuse(`GDTF files are not supported; ${USE_INSTEAD}`);
  }
  if (isZip) refuse(`this is a zip archive, as GDTF files are, which is not supported; ${USE_INSTEAD}`);
  if (/\.qxf$/i.test(path) && !/<(!DOCTYPE )?html/i.test(head)) return "qxf";
  if (/^<(.*<)?FixtureDefinition/is.test(head)) refuse("this is a QLC+ fixture, whose name must end in .qxf");
  return head.startsWith("<") ? refuse(`this is a web page or other XML; ${USE_INSTEAD}`) : "ofl";
}

/** The start of a file as ASCII, from any encoding. Empty for a pipe, which can be read only once. */
function headOf(path: string): string {
  try {
    if (!statSync(path).isFile()) return "";
    const bytes = Buffer.alloc(HEAD_SIZE);
    const fd = openSync(path, "r");
    try {
      readSync(fd, bytes);
    } finally {
      closeSync(fd);
    }
    return bytes
      .toString("latin1")
      .replace(/[\0\x80-\xff]/g, "")
      .trimStart();
  } catch {
    // The reader says why it cannot be read.
    return "";
  }
}
