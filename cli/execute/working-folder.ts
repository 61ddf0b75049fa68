import { existsSync } from "node:fs";

const OWN_FOLDER = "/proc/self/cwd";

/**
 * The working folder for a child. By default execa names it by its path, which is no longer true once the folder has been
 * renamed or removed. Linux has a name that stays true. Windows does not let the folder change.
 */
export function workingFolder(): string | undefined {
  return existsSync(OWN_FOLDER) ? OWN_FOLDER : undefined;
}
