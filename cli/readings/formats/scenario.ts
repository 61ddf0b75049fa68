import type { Formatter } from "./text.ts";

export function scenarioFormatter(_warn: (message: string) => void): Formatter {
  throw new Error("the format scenario is not built yet");
}
