// The commands of the Shell bindings, as help, manual pages and completion present them.
import { CALL, DISPATCH, ENUMERATE_OPTIONS, LISTEN_OPTIONS, type Option } from "../grammar/options.ts";

export const MAIN_SUMMARY = "Control Tinkerforge Bricks and Bricklets from the shell";

export interface CompatibleCommand {
  readonly usage: string;
  readonly summary: string;
  readonly options: readonly Option[];
}

export const COMPATIBLE_COMMANDS = {
  call: {
    usage: "call [options] <device> <uid> <function> [arguments]",
    summary: "Call a function of a Brick or Bricklet",
    options: CALL.commandOptions,
  },
  dispatch: {
    usage: "dispatch [options] <device> <uid> <callback>",
    summary: "Print a device's callbacks as they arrive",
    options: DISPATCH.commandOptions,
  },
  enumerate: { usage: "enumerate [options]", summary: "List the connected devices", options: ENUMERATE_OPTIONS },
  listen: {
    usage: "listen [options]",
    summary: "Serve call, dispatch and enumerate as lines of text over TCP",
    options: LISTEN_OPTIONS,
  },
} as const satisfies Record<string, CompatibleCommand>;
