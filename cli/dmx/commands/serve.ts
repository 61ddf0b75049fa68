import { bindServer, isLoopback } from "../../connection/bind.ts";
import { DEFAULT_PORT, labelOf } from "../../connection/endpoint.ts";
import { untilAborted } from "../../connection/pause.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { parsePort } from "../../grammar/global-options.ts";
import { type Entries, printRecords } from "../../output/records.ts";
import { requireDevice } from "../../protocol/catalog.ts";
import { exitCodeFor, locate, TinkerforgeError, within } from "../../protocol/errors.ts";
import { encodeUid } from "../../protocol/uid.ts";
import { isDryRun, type Session } from "../../session/session.ts";
import { Daemon } from "../../simulator/daemon.ts";
import { StackBuilder } from "../../simulator/stack.ts";
import { groupAdvice, listSerialPorts, mayOpen, UDEV_ADVICE } from "../serve/interfaces.ts";
import { parseOutput } from "../serve/parse-output.ts";
import { Pump } from "../serve/pump.ts";
import { softwareBricklet } from "../serve/software-bricklet.ts";
import { listUdmxCandidates } from "../serve/udmx-search.ts";
import { optionalRig } from "./context.ts";

const DEFAULT_UID = "Dmx";

export async function serve(args: Arguments, session: Session): Promise<number | undefined> {
  if (args.flag("list")) return void (await list(session));
  const { host, warn, settings } = session;
  const outputs = args.all("output").map((name) => ({ name, output: within("--output", () => parseOutput(name)) }));
  if (outputs.length === 0) throw new TinkerforgeError("syntax", "missing --output; --list shows the candidates");
  const command = args.operands;
  const rig = await optionalRig(args, session);
  const port =
    option(args, "port", (text) => parsePort("the port", text)) ??
    (command.length > 0 ? 0 : (rig?.port ?? DEFAULT_PORT));
  const uid = args.text("uid") ?? (typeof rig?.address === "number" ? encodeUid(rig.address) : DEFAULT_UID);
  const table = await requireDevice("dmx-bricklet");
  const device = within("--uid", () => new StackBuilder().add({ table, uid, model: softwareBricklet }));
  const daemon = new Daemon([device], settings.secret);
  const pumps = new Map<Pump, string>();
  let status: number | undefined;
  try {
    if (isDryRun(session)) return undefined;
    for (const { name, output } of outputs) {
      const opened = await output.open().catch((error) => Promise.reject(locate(name, error)));
      const pump = new Pump(output, opened, (message) => warn(`${name} ${message}`));
      pumps.set(pump, name);
      device.on("output", (frame) => pump.show(frame));
    }
    const bound = await bindServer(daemon.server, args.text("address") ?? "127.0.0.1", port);
    if (command.length === 0)
      warn(`serving DMX Bricklet ${uid} on ${labelOf(bound)} to ${[...pumps.values()].join(", ")}`);
    if (!isLoopback(bound.host) && settings.secret === "")
      warn("warning: anyone who can reach this port can control the lights");
    if (command.length === 0) await untilAborted(host.signal);
    else {
      const { runAround } = await import("../../execute/run-around.ts");
      status = await runAround(command, { ...bound, secret: settings.secret }, session);
    }
  } finally {
    await daemon.close();
    const late = await Promise.all([...pumps].map(async ([pump, name]) => ((await pump.close()) ? [] : [name])));
    for (const name of late.flat()) warn(`error: the last frame did not reach ${name}`);
    if (status === 0 && late.flat().length > 0)
      status = exitCodeFor(new TinkerforgeError("other", "an output is behind"));
  }
  return status;
}

/** A serial port's IDs do not tell an Enttec Pro from a bare cable, so both are offered. */
async function list(session: Session): Promise<void> {
  const record = (output: string, note: string, problem: string | false): Entries => [
    ["output", output],
    ["note", problem ? `${note}; ${problem}` : note],
  ];
  const dongles = (await listUdmxCandidates()).map(({ port, names, isGenuine, node }) =>
    record(
      `udmx:${port}${isGenuine ? "" : ",clone"}`,
      isGenuine ? "a uDMX" : `only if '${names.join(" ")}' is a uDMX clone`,
      node !== undefined && !mayOpen(node) && UDEV_ADVICE,
    ),
  );
  const cables = listSerialPorts().flatMap((path) => {
    const problem = !mayOpen(path) && groupAdvice(path);
    return [
      record(`open-dmx:${path}`, "if it is a bare FT232R cable", problem),
      record(`enttec:${path}`, "if it is an Enttec Pro or compatible", problem),
    ];
  });
  printRecords(session, [...dongles, ...cables]);
  if (dongles.length + cables.length === 0)
    session.warn("no uDMX and no USB serial port is plugged in; artnet:// and sacn:// need neither");
}
