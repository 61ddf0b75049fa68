import type { Definition } from "../../grammar/definition.ts";

export const METRICS_COMMAND: Definition = { name: "metrics", summary: "Not built yet", operands: "[selector...]" };
