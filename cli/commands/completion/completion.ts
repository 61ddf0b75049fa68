import type { Arguments } from "../../grammar/definition.ts";
import { unknownName } from "../../protocol/unknown-name.ts";
import type { Session } from "../../session/session.ts";
import { SCRIPTS } from "./scripts.ts";

export async function completion({ operands: [shell = ""] }: Arguments, { host }: Session): Promise<void> {
  const script = SCRIPTS.get(shell);
  if (!script) throw unknownName("shell", shell, SCRIPTS.keys());
  host.stdout.write(script);
}
