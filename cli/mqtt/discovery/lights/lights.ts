import { typed } from "../../../client/methods.ts";
import type { Connection } from "../../../connection/connection.ts";
import { pause } from "../../../connection/pause.ts";
import { RemoteDevice } from "../../../connection/remote-device.ts";
import { WarnOnce } from "../../../connection/warnings.ts";
import { Look } from "../../../dmx/look/look.ts";
import { Bricklet } from "../../../dmx/output/bricklet.ts";
import { Stage } from "../../../dmx/output/stage.ts";
import type { Rig } from "../../../dmx/rig/rig.ts";
import { messageOf } from "../../../protocol/errors.ts";
import { decodeUid } from "../../../protocol/uid.ts";
import type { BridgeContext } from "../../context.ts";
import { type Board, deviceIdOf } from "../board.ts";
import type { DeviceEntities } from "../device-entities.ts";
import { Desk } from "./desk.ts";
import { FixtureLight } from "./fixture-light.ts";
import { parseLightCommand } from "./light-command.ts";

const READ_PERIOD_MS = 500;
/** Nothing says that the last device has answered an enumeration, and a second Bricklet makes the choice unclear. */
const QUIET_MS = 250;

/** The fixtures of a rig, on whichever DMX Bricklet is the rig's at the moment. */
export class Lights {
  private readonly lights: FixtureLight[];
  private choosing: NodeJS.Timeout | undefined;
  private active: { device: DeviceEntities; desk: Desk; stop: AbortController } | undefined;

  constructor(
    private readonly bridge: BridgeContext,
    private readonly board: Board,
    private readonly rig: Rig,
  ) {
    const all = rig.fixtures.map((fixture) => new FixtureLight(fixture));
    this.lights = all.filter(({ modes }) => modes.length > 0);
    for (const { fixture } of all.filter(({ modes }) => modes.length === 0)) {
      const reason = fixture.profile.isLaser ? "it is a laser" : "it has no channel that turns light on and off";
      bridge.log.warn(`${fixture.name} is not offered as a light: ${reason}`);
    }
  }

  /** Hears of each change to the connected devices. */
  choose(connection: Connection, devices: readonly DeviceEntities[]): void {
    const { address = {} } = this.rig;
    const fits = ({ table, identity }: DeviceEntities): boolean =>
      table.name === "dmx-bricklet" &&
      (typeof address === "number"
        ? address === decodeUid(identity.uid)
        : (address.port ?? identity.position).toLowerCase() === identity.position.toLowerCase());
    const [device, ...rivals] = devices.filter(fits);
    if (this.active && this.active.device === device && rivals.length === 0) return;
    this.detach();
    this.choosing = setTimeout(() => {
      if (device && rivals.length === 0) return void this.serve(connection, device);
      const problem = device ? "several DMX Bricklets fit; give the rig a uid" : "its DMX Bricklet is not connected";
      this.bridge.log.warn(`the lights of ${this.rig.file.path} are unavailable: ${problem}`);
    }, QUIET_MS);
  }

  detach(): void {
    clearTimeout(this.choosing);
    this.active?.stop.abort();
    if (this.active) this.board.setAvailable(`${this.active.device.identity.uid}/lights`, false);
    this.active = undefined;
  }

  /** Ends transitions where they are, with their last frame whole. */
  async close(): Promise<void> {
    const desk = this.active?.desk;
    this.detach();
    await desk?.idle();
  }

  /** Follows the levels on the Bricklet, whoever sets them. */
  private async serve(connection: Connection, device: DeviceEntities): Promise<void> {
    const [{ uid }, { log, timeoutMs }, stop] = [device.identity, this.bridge, new AbortController()];
    const bricklet = new Bricklet(
      typed<"dmx-bricklet">(new RemoteDevice(connection, device.table, decodeUid(uid), { timeoutMs })),
    );
    const stage = new Stage(bricklet, this.rig.fixtures, stop.signal);
    const warnings = new WarnOnce(log.warn);
    let waking = new AbortController();
    const desk = new Desk(bricklet, this.rig.fixtures, stop.signal, log, () => waking.abort());
    this.active = { device, desk, stop };
    for (const light of this.lights) this.describe(light, uid);
    while (!stop.signal.aborted) {
      waking = new AbortController();
      try {
        // Reading a slave would take frames away from the program that receives them.
        await bricklet.requireMaster();
        const look = new Look(await stage.read(false));
        if (stop.signal.aborted) return;
        // A change that began or ended meanwhile has made these levels old.
        if (waking.signal.aborted) continue;
        for (const light of this.lights) this.board.setState(`${uid}/${light.id}`, JSON.stringify(light.stateAt(look)));
        warnings.clear();
        this.board.setAvailable(`${uid}/lights`, true);
      } catch (error) {
        if (stop.signal.aborted) return;
        warnings.warn(`the lights are unavailable: ${messageOf(error)}`);
        this.board.setAvailable(`${uid}/lights`, false);
      }
      await pause(READ_PERIOD_MS, stop.signal, waking.signal);
    }
  }

  private describe(light: FixtureLight, uid: string): void {
    const { name, profile } = light.fixture;
    const device = {
      identifiers: [`${deviceIdOf(uid)}_${light.id}`],
      name,
      model: profile.name,
      via_device: deviceIdOf(uid),
    };
    const onCommand = (payload: string): void => {
      try {
        if (this.active?.device.identity.uid !== uid) throw new Error("its DMX Bricklet is not connected");
        this.active.desk.take(light, parseLightCommand(payload));
      } catch (error) {
        this.bridge.log.warn(`dropped a command for ${name}: ${messageOf(error)}`);
      }
    };
    const config = { ...light.config, device };
    this.board.describe({ platform: "light", uid, id: light.id, availableWith: `${uid}/lights`, config, onCommand });
  }
}
