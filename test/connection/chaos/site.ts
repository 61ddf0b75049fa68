// One run's stack, proxy and users, on a fake clock.
import { vi } from "vitest";
import { loadDevice } from "../../../cli/protocol/catalog.ts";
import { Daemon } from "../../../cli/simulator/daemon.ts";
import { parseLink } from "../../../cli/simulator/scenario/parse-link.ts";
import { StackBuilder } from "../../../cli/simulator/stack.ts";
import { scratchFolder } from "../../support/cli.ts";
import { world } from "./doubles.ts";
import { FaultyProxy } from "./proxy.ts";
import { DEVICES, startBridge, startDispatch, startLibrary, startMqtt, startPlay } from "./users.ts";

const realTimeout = setTimeout;
const STEP_MS = 100;
const WORK_EVERY_STEPS = 3;
const SET_OUTPUT_VOLTAGE = 1;

/** Mulberry32: a small generator whose whole course follows from its seed. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed = (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed)) ^ mixed;
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
}

export class Site {
  users = {};
  /** The voltages that each output was set to. */
  voltages = { Aoa: [], Aob: [] };
  /** How often the PTC's callback was switched on while it was in the wrong wire mode. */
  wrongModeCount = 0;
  steps = 0;
  folder = scratchFolder();
  device = (uid) => this.daemon.devices.find(({ identity }) => identity.uid === uid);

  constructor(random, secret) {
    this.random = random;
    this.secret = secret;
  }

  async build(link) {
    const stack = new StackBuilder();
    for (const [name, uid] of DEVICES.map((each) => each.split(":"))) stack.add({ table: await loadDevice(name), uid });
    this.daemon = new Daemon(stack.devices, this.secret, link && parseLink(link));
    this.proxy = new FaultyProxy(this.daemon.server);
    world.proxy = this.proxy;
    for (const [uid, voltages] of Object.entries(this.voltages)) {
      const device = this.device(uid);
      const handle = device.handle.bind(device);
      device.handle = (request) => {
        if (request.id === SET_OUTPUT_VOLTAGE) voltages.push(request.bytes.readUInt16LE(request.start));
        return handle(request);
      };
    }
    this.watchWireMode();
  }

  /** Starts one user after the other, each once it has loaded its code and has had a moment to connect. */
  async startUsers() {
    const starters = {
      dispatch: startDispatch,
      library: startLibrary,
      mqtt: startMqtt,
      bridge: startBridge,
      play: startPlay,
    };
    const users = {};
    for (const [name, startUser] of Object.entries(starters)) {
      const dialsBefore = this.proxy.dialCount;
      users[name] = startUser(this);
      while (this.proxy.dialCount === dialsBefore && !users[name].hasEnded)
        await new Promise((go) => realTimeout(go, 1));
      await vi.advanceTimersByTimeAsync(500);
    }
    this.users = users;
  }

  /** Lets time pass while the users work, until `isDone`. Resolves to whether that came. */
  async pass(durationMs, isDone = () => false) {
    for (let passedMs = 0; passedMs < durationMs; passedMs += STEP_MS) {
      if (isDone()) return true;
      if (this.steps++ % WORK_EVERY_STEPS === 0) for (const user of Object.values(this.users)) user.work?.();
      await vi.advanceTimersByTimeAsync(Math.min(STEP_MS, durationMs - passedMs));
    }
    return isDone();
  }

  /** A restart between the two calls cannot be known to any client, so the mode counts as it was last seen. */
  watchWireMode() {
    const ptc = this.device("Pt1");
    const getter = ptc.table.functions.find(({ name }) => name === "get-wire-mode");
    let checked = false;
    ptc.on("call", (name) => {
      const isRight = ptc.firmware.serve(getter, [])[0] === 3;
      if (name.endsWith("wire-mode") && isRight) checked = true;
      if (name !== "set-temperature-callback-configuration") return;
      if (!isRight && !checked) this.wrongModeCount++;
      checked = false;
    });
  }
}
