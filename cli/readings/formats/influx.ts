import type { Formatter } from "./text.ts";

export function influxFormatter(_warn: (message: string) => void): Formatter {
  throw new Error("the format influx is not built yet");
}
