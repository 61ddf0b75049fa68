import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { followLinks } from "../../files/follow-links.ts";

/** The folder that a profile's path starts from: that of the rig as named or, failing that, of the file behind a link. */
export function profileFolder(rigPath: string, reference: string): string {
  const isIn = (folder: string): boolean =>
    [reference, reference.replaceAll("\\", "/")].some((path) => existsSync(join(folder, path)));
  const named = dirname(rigPath);
  if (isIn(named) || !existsSync(rigPath)) return named;
  const real = dirname(realpathSync(rigPath));
  return isIn(real) ? real : named;
}

/** On the command line a file is named from the working folder, and in a rig from the rig's. */
export function pathFromRig(rigPath: string, file: string): string {
  if (isAbsolute(file)) return file;
  const path = relative(dirname(followLinks(rigPath)), file);
  const found = join(profileFolder(rigPath, path), path);
  if (!existsSync(found) || !existsSync(file) || realpathSync(found) !== realpathSync(file)) return resolve(file);
  return path.startsWith("../") ? path : `./${path}`;
}
