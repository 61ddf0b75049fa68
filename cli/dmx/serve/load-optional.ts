import { createRequire } from "node:module";
import { IS_STANDALONE } from "../../connection/runtime.ts";
import { messageOf, systemCodeOf, TinkerforgeError } from "../../protocol/errors.ts";

/** Loads a native library from beside the package. `version` is the major one that works. */
export function loadOptional<Library>(name: string, version: number): Library {
  if (IS_STANDALONE) {
    throw new TinkerforgeError(
      "other",
      `this output needs the native library ${name}, which the standalone executable cannot load; run 'dmx serve' from the npm package tinkerforge-cli`,
    );
  }
  try {
    return createRequire(import.meta.url)(name);
  } catch (cause) {
    const problem =
      systemCodeOf(cause) === "MODULE_NOT_FOUND"
        ? "is not installed"
        : `does not load (${messageOf(cause).split("\n")[0]})`;
    throw new TinkerforgeError(
      "other",
      `this output needs the package ${name}, which ${problem}; add it beside tinkerforge-cli with 'npm install [--global] ${name}@${version}'`,
      { cause },
    );
  }
}
