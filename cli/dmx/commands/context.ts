// What the `dmx` commands have in common.

import { parseAddress } from "../../connection/address.ts";
import type { ConnectionPool } from "../../connection/pool.ts";
import { WarnOnce } from "../../connection/warnings.ts";
import { parseDurationMs } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import type { Session } from "../../session/session.ts";
import { withDevice } from "../../session/with-device.ts";
import { Look } from "../look/look.ts";
import type { Rules } from "../look/shutter.ts";
import { Bricklet } from "../output/bricklet.ts";
import { Stage, type Transition } from "../output/stage.ts";
import { loadRig, noRig } from "../rig/find-rig.ts";
import type { Fixture, Rig } from "../rig/rig.ts";

const BAR_WIDTH = 30;

/** A search takes a tenth of a second or more, so the lines of one `batch` share its result. */
const foundUids = new WeakMap<ConnectionPool, Map<string, number>>();

export function optionalRig(args: Arguments, { host, warn }: Session): Promise<Rig | undefined> {
  return loadRig(args.text("rig"), host.env, warn);
}

export async function requireRig(args: Arguments, session: Session): Promise<Rig> {
  return (await optionalRig(args, session)) ?? Promise.reject(noRig());
}

/** Runs `job` on the Bricklet that `--uid` or the rig names, or else on the only one. */
export async function onStage(
  args: Arguments,
  session: Session,
  rig: Partial<Pick<Rig, "address" | "host" | "port" | "fixtures">> | undefined,
  job: (stage: Stage, session: Session) => Promise<void>,
): Promise<void> {
  const { host, settings } = session;
  const endpoint = {
    host: settings.isHostChosen ? settings.host : (rig?.host ?? settings.host),
    port: settings.isPortChosen ? settings.port : (rig?.port ?? settings.port),
  };
  const there = { ...session, settings: { ...settings, ...endpoint } };
  const address = option(args, "uid", parseAddress) ?? rig?.address ?? {};
  const search = typeof address === "number" ? "" : `${endpoint.host} ${endpoint.port} ${address.port}`;
  const uids = foundUids.get(session.pool) ?? new Map<string, number>();
  await withDevice(there, uids.get(search) ?? address, ["dmx-bricklet"], async (device) => {
    if (search) foundUids.set(session.pool, uids.set(search, device.remote.uid));
    const stage = new Stage(new Bricklet(device), rig?.fixtures ?? [], host.signal);
    try {
      await job(stage, there);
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
  return { allowsStrobe: args.flag("allow-strobe"), warn: new WarnOnce(session.warn).warn };
}

/** Splits `name=value`; undefined for a word that is none. */
export function splitAssignment(word: string): [name: string, value: string] | undefined {
  const equals = word.indexOf("=");
  return equals < 0 ? undefined : [word.slice(0, equals), word.slice(equals + 1)];
}

/**
 * Tries a plan on a dark stage, so that its faults show before anything connects. A switched channel's name has to wait
 * for the real levels.
 */
export function rehearse(fixtures: readonly Fixture[], plan: (look: Look) => void): void {
  if (!fixtures.some(({ profile }) => profile.channels().some(({ switchedAs }) => switchedAs))) plan(new Look());
}
