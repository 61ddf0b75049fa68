// What the `dmx` commands have in common.
import { parseAddress, resolveAddress } from "../../connection/address.ts";
import { DEFAULT_TIMEOUT_MS } from "../../connection/deadline.ts";
import { RemoteDevice } from "../../connection/remote-device.ts";
import { parseDurationMs } from "../../files/quantities.ts";
import { device as DMX_TABLE } from "../../generated/devices/dmx-bricklet.ts";
import { within } from "../../protocol/errors.ts";
import type { Arguments } from "../../shell/definition.ts";
import { isDryRun, type Session } from "../../shell/session.ts";
import type { Rules } from "../look/shutter.ts";
import { Bricklet } from "../output/bricklet.ts";
import { Stage, type Transition } from "../output/stage.ts";
import { loadRig, noRig } from "../rig/find-rig.ts";
import type { Rig } from "../rig/rig.ts";

const BAR_WIDTH = 30;

export function optionalRig(args: Arguments, { host }: Session): Promise<Rig | undefined> {
  return loadRig(args.text("rig"), host.env);
}

export async function requireRig(args: Arguments, session: Session): Promise<Rig> {
  return (await optionalRig(args, session)) ?? Promise.reject(noRig());
}

/** An option's value, read by `parse`; its errors name the option. */
export function option<T>(args: Arguments, name: string, parse: (text: string) => T): T | undefined {
  const text = args.text(name);
  return text === undefined ? undefined : within(`--${name}`, () => parse(text));
}

/** Runs `job` on the Bricklet that `--uid` or the rig names, or else on the only one. */
export async function onStage(
  args: Arguments,
  session: Session,
  rig: Rig | undefined,
  job: (stage: Stage) => Promise<void>,
): Promise<void> {
  const { pool, settings, host } = session;
  const address = option(args, "uid", parseAddress) ?? rig?.address ?? {};
  if (isDryRun(session)) return;
  await pool.use(settings, host.signal, async (connection) => {
    const uid = await resolveAddress(connection, address, [DMX_TABLE.name]);
    // These requests get no signal: after Ctrl-C a frame must still be read or written to its end.
    const bricklet = new Bricklet(new RemoteDevice(connection, DMX_TABLE, uid, { timeoutMs: DEFAULT_TIMEOUT_MS }));
    const stage = new Stage(bricklet, rig?.fixtures ?? [], host.signal);
    try {
      await job(stage);
    } finally {
      stage.leave();
      if (host.stderr.screen?.()) host.stderr.write("\r\x1b[K");
    }
  });
}

/** The present levels, with a note if they are a desk's. */
export async function readLevels(stage: Stage, { warn }: Session): Promise<Uint8Array> {
  const isSlave = await stage.bricklet.isSlave();
  if (isSlave) warn(`DMX Bricklet ${stage.bricklet.uid} is in slave mode, so these are the levels it receives`);
  return stage.read(isSlave);
}

export function fadeOf(args: Arguments): number {
  return option(args, "fade", parseDurationMs) ?? 0;
}

/** A fade that shows its progress if standard error is a terminal. */
export function transition(fadeMs: number, { host: { stderr } }: Session, label = "fade"): Transition {
  const onProgress = (progress: number): void => {
    const bar = "#".repeat(Math.round(progress * BAR_WIDTH)).padEnd(BAR_WIDTH, ".");
    stderr.write(`\r\x1b[K${label} [${bar}] ${Math.round(progress * 100)}%`);
  };
  return { fadeMs, onProgress: stderr.screen?.() && onProgress };
}

/** Each warning is given once, though a change may be planned several times. */
export function rulesOf(args: Arguments, session: Session): Rules {
  const given = new Set<string>();
  const warn = (message: string): void => {
    if (!given.has(message)) session.warn(message);
    given.add(message);
  };
  return { allowsStrobe: args.flag("allow-strobe"), warn };
}

/** Splits `name=value`; undefined for a word that is none. */
export function splitAssignment(word: string): [name: string, value: string] | undefined {
  const equals = word.indexOf("=");
  return equals < 0 ? undefined : [word.slice(0, equals), word.slice(equals + 1)];
}
