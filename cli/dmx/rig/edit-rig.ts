import { createHash } from "node:crypto";
import { accessSync, constants, existsSync, mkdirSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import writeFileAtomic from "write-file-atomic";
import { fileError } from "../../files/file-error.ts";
import { YamlEditor } from "../../files/yaml-editor.ts";
import { readYamlFile, YamlFile } from "../../files/yaml-file.ts";
import { takeLock } from "../output/lock.ts";
import { readRig } from "./read-rig.ts";
import type { Rig } from "./rig.ts";
import { RIG_VERSION } from "./schema.ts";

/** Changes a rig in place, creating it if need be. Comments stay, and a result that would not load is not written. */
export async function editRig(
  path: string,
  signal: AbortSignal,
  edit: (editor: YamlEditor, rig: Rig) => void,
): Promise<void> {
  const real = writable(path);
  const lock = await takeLock(`rig-${createHash("sha256").update(real).digest("hex").slice(0, 24)}`, signal);
  try {
    const blank = path.toLowerCase().endsWith(".json") ? `{"version": ${RIG_VERSION}}` : `version: ${RIG_VERSION}\n`;
    const file = existsSync(real) ? readYamlFile(path) : new YamlFile(path, Buffer.from(blank));
    const editor = new YamlEditor(file);
    edit(editor, readRig(file));
    const bytes = file.source.encode(editor.toText());
    readRig(new YamlFile(path, bytes));
    await writeFileAtomic(real, bytes).catch((error) => Promise.reject(fileError("write", path, error)));
  } finally {
    await lock.release();
  }
}

function writable(path: string): string {
  try {
    mkdirSync(dirname(path), { recursive: true });
    if (!existsSync(path)) return join(realpathSync(dirname(path)), basename(path));
    // Replacing a file would get round its being read-only.
    accessSync(path, constants.W_OK);
    return realpathSync(path);
  } catch (error) {
    throw fileError("write", path, error);
  }
}
