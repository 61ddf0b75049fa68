import type { Formatter } from "./text.ts";

export function prometheusFormatter(_warn: (message: string) => void): Formatter {
  throw new Error("the format prometheus is not built yet");
}
