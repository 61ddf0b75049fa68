// All that a seed decides beforehand, as data that a failure can print.
import { LINK_FAULTS } from "./proxy.ts";
import { UIDS } from "./site.ts";

const EPISODES = 3;
/** Within a request's timeout, past it, past a probe, about when a silence is noticed, and after that. */
const DURATIONS_MS = [50, 3000, 7000, 14_000, 20_500];

export function drawSchedule(random) {
  return {
    secret: random.pick(["", "sesame"]),
    link: random.pick([undefined, "usb", "ethernet", "wifi", "80ms"]),
    /** What `mqtt`, which starts first, finds in place of the daemon. */
    faultAtStart: random.pick([undefined, undefined, "refuse", "tunnel", "blackhole"]),
    lateUids: [UIDS.dispatch, UIDS.ptc, UIDS.mqttOutput].filter(() => random.chance(0.3)),
    lateByMs: random.below(8000),
    episodes: Array.from({ length: EPISODES }, () => drawEpisode(random)),
  };
}

/** Faults that overlap or follow closely, so that some hit a recovery. Those of the link never overlap each other. */
function drawEpisode(random) {
  const linkFaults = drawLinkFaults(random);
  const spanMs = endOf(linkFaults) + 1000;
  const deviceFaultCount = random.below(3) + (linkFaults.length === 0 ? 1 : 0);
  const deviceFaults = Array.from({ length: deviceFaultCount }, () => drawDeviceFault(random, spanMs));
  return [...linkFaults, ...deviceFaults];
}

function drawLinkFaults(random) {
  if (random.chance(0.25)) return [];
  const kinds = Object.keys(LINK_FAULTS);
  const first = { kind: random.pick(kinds), atMs: random.below(1000), lastsMs: drawDuration(random) };
  if (random.chance(0.7)) return [first];
  const atMs = endOf([first]) + 1 + random.below(700);
  return [first, { kind: random.pick(kinds), atMs, lastsMs: 1 + random.below(3000) }];
}

function drawDeviceFault(random, spanMs) {
  const kind = random.pick(["restart", "unplug", "announce"]);
  const share = random.pick([0.3, 1]);
  const uids = Object.values(UIDS).filter(() => random.chance(share));
  return { kind, uids, atMs: random.below(spanMs), lastsMs: kind === "unplug" ? drawDuration(random) : 0 };
}

function drawDuration(random) {
  return random.pick(DURATIONS_MS) + random.below(2000) * random.pick([0, 1]);
}

export function endOf(faults) {
  return Math.max(0, ...faults.map(({ atMs, lastsMs }) => atMs + lastsMs));
}
