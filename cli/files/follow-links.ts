import { existsSync, readlinkSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

const MAX_LINKS = 40;

/** Like `realpath`, but the file at the end need not exist yet. */
export function followLinks(path: string, depth = 0): string {
  if (existsSync(path) || depth > MAX_LINKS) return realpathSync(path);
  const folder = realpathSync(dirname(path));
  let target: string;
  try {
    target = readlinkSync(path);
  } catch {
    return join(folder, basename(path));
  }
  return followLinks(resolve(folder, target), depth + 1);
}
