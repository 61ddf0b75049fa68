import type { Definition } from "./shell/definition.ts";

/** The commands that the Shell bindings do not have. */
export const ADDED_COMMANDS: readonly Definition[] = [
  {
    name: "simulate",
    summary: "Run a Brick Daemon in software, alone or around a command",
    operands: "[-- command...]",
    options: [
      { name: "address", value: "address", help: "the address to listen on (default: 127.0.0.1)" },
      { name: "port", value: "port", help: "the port to listen on (default: 4223, or a free one around a command)" },
      { name: "secret", value: "secret", help: "admit only clients with this secret (default: the global --secret)" },
      { name: "device", value: "device:uid", help: "add a device; repeat for more (default: a small stack)" },
    ],
    examples: ["simulate", "simulate --device dmx-bricklet:Dmx -- ./my-script.sh"],
    load: async () => (await import("./commands/simulate/simulate.ts")).simulate,
  },
];
