// Plays one episode's faults, and checks what is promised during and after them.
import { ENUMERATION_TYPES } from "../../../cli/protocol/identity.ts";
import { LINK_FAULTS } from "./proxy.ts";
import { endOf } from "./schedule.ts";

const SILENCE_NOTICED_MS = 20_000;
const CONNECT_TIMEOUT_MS = 5000;
export const REQUEST_TIMEOUT_MS = 2500;
const RETRY_MS = 1000;
/** A set-up over a slow link, and then a callback's period or one round of the scenes. */
const DELIVERY_MS = 3000;
/** A request that was lost just before its device came back times out, and is tried again. */
const DEVICE_RECOVERY_MS = REQUEST_TIMEOUT_MS + RETRY_MS + DELIVERY_MS;
/** So does an attempt to connect, before that. */
export const LINK_RECOVERY_MS = CONNECT_TIMEOUT_MS + RETRY_MS + DEVICE_RECOVERY_MS;

export async function playEpisode(run, site, faults) {
  const { proxy } = site;
  const { disconnections } = run.users.mqtt;
  const attemptsBefore = proxy.attemptCount;
  const disconnectionsBefore = disconnections.length;
  const linkFaults = faults.filter(({ kind }) => kind in LINK_FAULTS);
  for (const fault of faults) {
    if (linkFaults.includes(fault)) planLinkFault(proxy, fault);
    else for (const uid of fault.uids) planDeviceFault(site.device(uid), fault);
  }
  if (linkFaults.length > 0) planNoticeCheck(run, linkFaults[0]);

  const endMs = endOf(faults);
  await run.pass(endMs + 1);
  const deadSinceMs = linkFaults.filter(({ kind }) => LINK_FAULTS[kind].open === "dead").map(({ atMs }) => atMs);
  const unnoticedMs = Math.max(0, ...deadSinceMs.map((atMs) => atMs + SILENCE_NOTICED_MS - endMs));
  await run.checkDelivery(linkFaults.length > 0 ? unnoticedMs + LINK_RECOVERY_MS : DEVICE_RECOVERY_MS);

  run.check(proxy.wires.size <= run.running.size, `${proxy.wires.size} connections are open`);
  if (linkFaults.length > 0) return;
  run.check(proxy.attemptCount === attemptsBefore, "a fault of a device has caused a reconnect");
  run.check(disconnections.length === disconnectionsBefore, "a fault of a device has caused `disconnected`");
}

function planLinkFault(proxy, { kind, atMs, lastsMs }) {
  setTimeout(() => proxy.begin(kind), atMs);
  setTimeout(() => proxy.end(), atMs + lastsMs);
}

function planDeviceFault(device, { kind, atMs, lastsMs }) {
  if (kind === "announce") {
    setTimeout(() => device.isPlugged && device.announce(ENUMERATION_TYPES.connected), atMs);
  } else if (kind === "unplug") {
    setTimeout(() => device.setPlugged(false), atMs);
    setTimeout(() => device.setPlugged(true), atMs + lastsMs);
  } else {
    // Unlike plugging, a restart is not preceded by an announcement that the device has gone.
    setTimeout(() => device.isPlugged && device.restart(), atMs);
  }
}

/** If the fault lasts long enough, every user must have told of it, and `mqtt` must not claim to be connected. */
function planNoticeCheck(run, { kind, atMs, lastsMs }) {
  const fault = LINK_FAULTS[kind];
  const noticeMs = ["held", "dead"].includes(fault.open) ? SILENCE_NOTICED_MS : REQUEST_TIMEOUT_MS;
  if (lastsMs <= noticeMs) return;
  const { states, disconnections } = run.users.mqtt;
  const disconnectionsBefore = disconnections.length;
  const saidBefore = new Map([...run.running].map((name) => [name, run.users[name].said()]));
  setTimeout(() => {
    for (const [name, said] of saidBefore) run.check(run.users[name].said() !== said, `${name} is quiet about ${kind}`);
    const count = disconnections.length - disconnectionsBefore;
    run.check(count === 1, `mqtt has published \`disconnected\` ${count} times during ${kind}`);
    if (fault.new === "served") return;
    run.check(states.at(-1).connection_state !== "connected", `mqtt answers \`connected\` during ${kind}`);
  }, atMs + noticeMs);
}
