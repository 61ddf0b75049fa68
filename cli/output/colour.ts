import { Chalk, type ChalkInstance } from "chalk";
import type { Environment, Output } from "../session/host.ts";

/** Styles for `output`; they do nothing unless it is a terminal that wants colour. */
export function paletteFor(output: Output, env: Environment): ChalkInstance {
  if (!output.screen?.() || env.NO_COLOR || env.TERM === "dumb") return new Chalk({ level: 0 });
  if (env.COLORTERM === "truecolor" || env.COLORTERM === "24bit") return new Chalk({ level: 3 });
  return new Chalk({ level: /^(linux|vt\d+|ansi)$/.test(env.TERM ?? "") ? 1 : 2 });
}
