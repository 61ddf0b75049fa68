import { bindServer } from "../../connection/bind.ts";
import { labelOf } from "../../connection/open-link.ts";
import { untilAborted } from "../../connection/pause.ts";
import { locate, quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Arguments } from "../../shell/definition.ts";
import type { Session } from "../../shell/session.ts";
import { checkSecret, DEFAULT_PORT, parsePort } from "../../shell/settings.ts";
import { Daemon } from "../../simulator/daemon.ts";
import { StackBuilder } from "../../simulator/stack.ts";
import { requireDevice } from "../target.ts";

const DEFAULT_STACK = [
  "master-brick:Mst",
  "dmx-bricklet:Dmx",
  "temperature-v2-bricklet:Tmp",
  "lcd-20x4-bricklet:Lcd",
  "io4-v2-bricklet:Pin",
];

export async function simulate(args: Arguments, session: Session): Promise<number | undefined> {
  const command = args.operands;
  const portText = args.text("port");
  const port = portText === undefined ? (command.length > 0 ? 0 : DEFAULT_PORT) : parsePort("--port", portText);
  const secret = checkSecret(args.text("secret") ?? session.settings.secret);
  const stack = new StackBuilder();
  for (const text of args.all("device").length > 0 ? args.all("device") : DEFAULT_STACK) await addDevice(stack, text);

  const daemon = new Daemon(stack.devices, secret);
  try {
    const bound = await bindServer(daemon.server, args.text("address") ?? "127.0.0.1", port);
    if (command.length > 0)
      return await (await import("./run-around.ts")).runAround(command, { ...bound, secret }, session);
    const names = daemon.devices.map(({ table, identity }) => `${table.name} ${identity.uid}`);
    session.warn(`simulating on ${labelOf(bound)}: ${names.join(", ")}`);
    await untilAborted(session.host.signal);
    return undefined;
  } finally {
    await daemon.close();
  }
}

async function addDevice(stack: StackBuilder, text: string): Promise<void> {
  const [name = "", uid, ...rest] = text.split(":");
  try {
    if (uid === undefined || rest.length > 0)
      throw new TinkerforgeError("syntax", `${quote(text)} is not <device>:<uid>, such as dmx-bricklet:Dmx`);
    stack.add({ table: await requireDevice(name), uid });
  } catch (error) {
    throw locate("--device", error);
  }
}
