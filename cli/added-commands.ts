import { DMX_COMMAND } from "./dmx/definition.ts";
import type { Definition } from "./shell/definition.ts";

/** The commands that the Shell bindings do not have. */
export const ADDED_COMMANDS: readonly Definition[] = [
  {
    name: "batch",
    summary: "Run lines as listen takes them, from a file or standard input, over one connection",
    operands: "[file]",
    options: [{ name: "keep-going", help: "go on after a failed line, and exit with the code of the first" }],
    examples: ["batch set-up.txt", "batch --keep-going < calls.txt"],
    load: async () => (await import("./commands/batch.ts")).batch,
  },
  DMX_COMMAND,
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
