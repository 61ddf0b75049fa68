import type { Definition } from "../../grammar/definition.ts";

export const CHECK_COMMAND: Definition = { name: "check", summary: "Not built yet", operands: "[selector...]" };
