import type { Arguments } from "../../shell/definition.ts";
import type { Session } from "../../shell/session.ts";
import { unknownName } from "../../shell/unknown-name.ts";
import { SCRIPTS } from "./scripts.ts";

export async function completion({ operands: [shell = ""] }: Arguments, { host }: Session): Promise<void> {
  const script = SCRIPTS.get(shell);
  if (!script) throw unknownName("shell", shell, SCRIPTS.keys());
  host.stdout.write(script);
}
