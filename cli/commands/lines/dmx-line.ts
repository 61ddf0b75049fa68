import { DMX_COMMAND } from "../../dmx/definition.ts";
import type { Action, Definition } from "../../grammar/definition.ts";

/** These never end, or answer in many lines. */
const LEFT_OUT = ["bridge", "monitor", "serve"];

/** `dmx` as a line of `batch`. Each line gets one answer, as a coprocess needs. */
export const DMX_LINE: Definition = {
  ...DMX_COMMAND,
  commands: DMX_COMMAND.commands?.filter(({ name }) => !LEFT_OUT.includes(name)).map(answeringOnce),
};

function answeringOnce(definition: Definition): Definition {
  const { load, commands } = definition;
  return { ...definition, commands: commands?.map(answeringOnce), load: load && (async () => joined(await load())) };
}

function joined(action: Action): Action {
  return async (args, session) => {
    const { host, settings } = session;
    let text = "";
    const stdout = {
      write(data: string | Uint8Array): void {
        text += data;
      },
    };
    await action(args, { ...session, host: { ...host, stdout }, settings: { ...settings, groupSeparator: "" } });
    const lines = text.split("\n").filter(Boolean);
    const json = lines.length > 1 ? `[${lines.join(",")}]` : (lines[0] ?? "{}");
    host.stdout.write(`${settings.json ? json : lines.join("\t")}\n`);
    return undefined;
  };
}
