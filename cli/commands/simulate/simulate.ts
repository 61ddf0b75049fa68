import { checkSecret, DEFAULT_PORT, labelOf } from "../../connection/endpoint.ts";
import { untilAborted } from "../../connection/pause.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { parsePort } from "../../grammar/global-options.ts";
import type { Host } from "../../session/host.ts";
import type { Session } from "../../session/session.ts";
import type { SimulatedDevice } from "../../simulator/device.ts";
import { parseLink } from "../../simulator/scenario/parse-link.ts";
import { parseSweepMs } from "../../simulator/scenario/parse-sweep.ts";
import { startSimulation } from "../../simulator/start.ts";
import { watchDevices } from "./show-devices.ts";

export async function simulate(args: Arguments, session: Session): Promise<number | undefined> {
  const command = args.operands;
  const portText = args.text("port");
  const port = portText === undefined ? (command.length > 0 ? 0 : DEFAULT_PORT) : parsePort("--port", portText);
  const secret = checkSecret(args.text("secret") ?? session.settings.secret);
  const { devices, bound, close } = await startSimulation({
    warn: session.warn,
    devices: args.all("device"),
    devicesLabel: "--device",
    scenario: args.text("scenario"),
    link: option(args, "link", parseLink),
    sweepMs: option(args, "sweep", parseSweepMs),
    endpoint: { host: args.text("address") ?? "127.0.0.1", port, secret },
  });
  const names = devices.map(({ table, identity }) => `${table.name} ${identity.uid}`);
  if (command.length === 0) session.warn(`simulating on ${labelOf(bound)}: ${names.join(", ")}`);
  const stopWatching = args.flag("watch") ? startWatching(devices, session.host, command.length > 0) : undefined;
  try {
    if (command.length === 0) return void (await untilAborted(session.host.signal));
    return await (await import("../../execute/run-around.ts")).runAround(command, { ...bound, secret }, session);
  } finally {
    await stopWatching?.();
    await close();
  }
}

/** Around a command, standard output and the screen are that command's. Returns the function that stops the watch. */
function startWatching(devices: readonly SimulatedDevice[], host: Host, hasCommand: boolean): () => Promise<void> {
  const stop = new AbortController();
  const watching = watchDevices(
    devices,
    hasCommand ? host.stderr : host.stdout,
    !hasCommand && !!host.stdout.screen?.(),
    stop.signal,
  );
  return () => {
    stop.abort();
    return watching;
  };
}
