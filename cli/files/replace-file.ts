import { randomUUID } from "node:crypto";
import { chmodSync, chownSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { fileError } from "./file-error.ts";
import { followLinks } from "./follow-links.ts";

/**
 * Gives a file new content in one step: a reader sees the old or the new, and a failure leaves the old.
 * With `flush`, that also holds after a power cut. A pipe or device is simply written to.
 *
 * The usual library, write-file-atomic, does not notice a short write, so on a full disk it installs half a file.
 */
export function replaceFile(path: string, content: string | Uint8Array, { flush }: { flush: boolean }): void {
  try {
    if (isPipeOrDevice(path)) writeFileSync(path, content);
    else writeAndRename(followLinks(path), content, flush);
  } catch (error) {
    throw fileError("write", path, error);
  }
}

export function isPipeOrDevice(path: string): boolean {
  try {
    const found = statSync(path);
    return !found.isFile() && !found.isDirectory();
  } catch {
    return false;
  }
}

function writeAndRename(path: string, content: string | Uint8Array, flush: boolean): void {
  const old = statSync(path, { throwIfNoEntry: false });
  const temporary = `${path}.${randomUUID().slice(0, 8)}`;
  try {
    writeFileSync(temporary, content, { flag: "wx", mode: old?.mode, flush });
    if (old) keepAccess(temporary, old);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

function keepAccess(path: string, { mode, uid, gid }: { mode: number; uid: number; gid: number }): void {
  try {
    chmodSync(path, mode);
    chownSync(path, uid, gid);
  } catch {
    // Only root may give a file away, and FAT has neither modes nor owners.
  }
}
