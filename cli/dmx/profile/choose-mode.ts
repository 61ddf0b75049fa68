import { foldName } from "../../files/names.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";

/** A mode by its name or short name, which may be left out where there is only one. */
export function chooseMode<Mode extends { name: string; shortName?: string }>(
  modes: readonly Mode[],
  wanted: string | undefined,
): Mode {
  const loose = (name = ""): string => foldName(name).replaceAll("-", "");
  const mode =
    wanted === undefined
      ? modes.length === 1 && modes[0]
      : (modes.find(({ name }) => name === wanted) ??
        modes.find(({ shortName }) => shortName === wanted) ??
        modes.find(({ name, shortName = name }) => [loose(name), loose(shortName)].includes(loose(wanted))));
  if (mode) return mode;
  const names = modes.map(({ name, shortName = name }) =>
    shortName === name ? quote(name) : `${quote(name)} (${shortName})`,
  );
  throw new TinkerforgeError(
    "syntax",
    `${wanted === undefined ? "needs a mode" : `has no mode ${quote(wanted)}`}; choose from ${names.join(", ")}`,
  );
}
