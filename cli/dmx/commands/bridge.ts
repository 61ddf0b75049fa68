import { isLoopback } from "../../connection/bind.ts";
import { parseWhole } from "../../files/quantities.ts";
import { type Arguments, option } from "../../grammar/definition.ts";
import { TinkerforgeError } from "../../protocol/errors.ts";
import type { Session } from "../../session/session.ts";
import { ARTNET_PORT, MAX_PORT_ADDRESS } from "../network/artnet.ts";
import { openReceiver } from "../network/receiver.ts";
import { MAX_UNIVERSE, SACN_PORT } from "../network/sacn.ts";
import { overlay, type Sources } from "../network/sources.ts";
import type { Patch } from "../output/requests.ts";
import { onStage, optionalRig } from "./context.ts";
import { giveUpOf, rideOut } from "./ride-out.ts";

export async function bridge(args: Arguments, session: Session): Promise<void> {
  const { warn } = session;
  const artnet = option(args, "artnet", (text) => parseWhole(text, 0, MAX_PORT_ADDRESS));
  const sacn = option(args, "sacn", (text) => parseWhole(text, 1, MAX_UNIVERSE));
  const universe = artnet ?? sacn;
  if (universe === undefined || (artnet !== undefined && sacn !== undefined)) {
    throw new TinkerforgeError("syntax", "give either --artnet <universe> or --sacn <universe>");
  }
  const protocol = sacn === undefined ? "Art-Net" : "sACN";
  const port =
    option(args, "port", (text) => parseWhole(text, 0, 65535)) ?? (sacn === undefined ? ARTNET_PORT : SACN_PORT);
  const address = args.text("address") ?? "127.0.0.1";
  const giveUpMs = giveUpOf(args, Infinity);

  await onStage(args, session, await optionalRig(args, session), async (stage, there) => {
    const { uid } = stage.bricklet;
    await stage.bricklet.requireMaster();
    await stage.join({ isBridge: true });
    const { bound, isShared, sources, close } = await openReceiver({ protocol, universe, address, port, uid, warn });
    warn(`bridging ${protocol} universe ${universe} on ${bound.address}:${bound.port} to DMX Bricklet ${uid}`);
    if (!isLoopback(bound.address)) warn("warning: anyone who can reach this port can control the lights");
    if (isShared) warn("warning: another program shares this port, and a unicast packet reaches only one of the two");
    // Changes may have been lost with the link, so after an outage all levels count as new.
    await rideOut(stage, there, giveUpMs, () => stage.follow(changesOf(sources, warn))).finally(close);
  });
}

/** Passes on only what the senders change, so a channel set from the shell stays until the desk moves it. */
function changesOf(sources: Sources, warn: (message: string) => void): () => Patch | undefined {
  let last: Uint8Array | undefined;
  return () => {
    const merged = sources.merged(performance.now());
    if (!merged !== !last) warn(merged ? "receiving" : "no sender is left; holding the last look");
    const levels = [...(merged?.entries() ?? [])].filter(([index, level]) => level !== last?.[index]);
    last = merged && overlay(last, merged);
    return merged && { levels, length: merged.length };
  };
}
