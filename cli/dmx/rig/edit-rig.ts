import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { stringify } from "yaml";
import { fileError } from "../../files/file-error.ts";
import { followLinks } from "../../files/follow-links.ts";
import { foldName } from "../../files/names.ts";
import { replaceFile } from "../../files/replace-file.ts";
import { YamlEditor } from "../../files/yaml-editor.ts";
import { readYamlFile, YamlFile } from "../../files/yaml-file.ts";
import { quote } from "../../protocol/errors.ts";
import { withLock } from "../output/lock.ts";
import { readRig } from "./read-rig.ts";
import type { Rig } from "./rig.ts";
import { RIG_FORMAT, RIG_VERSION } from "./schema.ts";

/** Changes a rig in place, creating it if need be, for the Bricklet `uid`. An edit that would change anything else is refused. */
export async function editRig(
  path: string,
  signal: AbortSignal,
  edit: (editor: YamlEditor, rig: Rig) => void,
  uid?: string,
): Promise<void> {
  const real = writable(path);
  await withLock(`rig-${createHash("sha256").update(real).digest("hex").slice(0, 24)}`, signal, () => {
    const top = { version: RIG_VERSION, uid };
    const isJson = [path, real].some((each) => each.toLowerCase().endsWith(".json"));
    const blank = Buffer.from(isJson ? `${JSON.stringify(top, null, 2)}\n` : stringify(top));
    const saved = existsSync(real) ? readYamlFile(path, RIG_FORMAT) : undefined;
    const file = saved?.text.trim() ? saved : new YamlFile(path, blank, RIG_FORMAT);
    replaceFile(path, revise(file, edit), { flush: true });
  });
}

/** The bytes of the edited rig. */
export function revise(file: YamlFile, edit: (editor: YamlEditor, rig: Rig) => void): Buffer {
  const editor = new YamlEditor(file);
  const before = readRig(file);
  edit(editor, before);
  const edited = editor.finish();
  checkReferences(before, readRig(edited.file));
  return edited.bytes;
}

/** A reference to `warm+` finds `warm` while there is nothing nearer, so a new name could capture it. */
function checkReferences(before: Rig, after: Rig): void {
  const names = ({ fixtures, scenes }: Rig): string[] => [fixtures, scenes].flat().map(({ name }) => name);
  const old = names(before);
  const all = names(after);
  const exact = new Set(old);
  const loose = new Set(old.map(foldName));
  if (all.length <= old.length || !all.some((name) => !exact.has(name) && loose.has(foldName(name)))) return;
  const targets = (rig: Rig): [path: string[], names: string[]][] => [
    ...rig.groups.map(({ name, fixtures }) => reference("groups", name, fixtures)),
    ...rig.sequences.map(({ name, steps }) =>
      reference(
        "sequences",
        name,
        steps.map(({ scene }) => scene),
      ),
    ),
    ...(after.fixtures.length > before.fixtures.length ? rig.scenes : []).map(({ name, parts }) =>
      reference(
        "scenes",
        name,
        parts.flatMap(({ key, fixtures, isGroup }): readonly { name: string }[] =>
          isGroup ? [{ name: key }] : fixtures,
        ),
      ),
    ),
  ];
  const now = targets(after);
  for (const [index, [path, meant]] of targets(before).entries()) {
    const lost = meant.find((name, place) => now[index]?.[1][place] !== name);
    if (lost) before.file.fail(path, `this uses the new name for ${quote(lost)}; spell that exactly here first`);
  }
}

function reference(section: string, name: string, items: readonly { name: string }[]): [string[], string[]] {
  return [[section, name], items.map((item) => item.name)];
}

function writable(path: string): string {
  try {
    mkdirSync(dirname(path), { recursive: true });
    // Replacing a file would get round its being read-only.
    if (existsSync(path)) accessSync(path, constants.W_OK);
    return followLinks(path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
