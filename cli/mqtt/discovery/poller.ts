import type { Connection } from "../../connection/connection.ts";
import { pause } from "../../connection/pause.ts";
import { RemoteDevice } from "../../connection/remote-device.ts";
import { messageOf } from "../../protocol/errors.ts";
import type { Identity } from "../../protocol/identity.ts";
import type { Packet } from "../../protocol/packet.ts";
import { decodeUid } from "../../protocol/uid.ts";
import type { BridgeContext } from "../context.ts";
import type { DeviceEntities } from "./device-entities.ts";

const INPUT_PERIOD_MS = 100;
/** However fast a device sends callbacks, its inputs are not read more often. */
const MIN_GAP_MS = 20;
const RETRY_MS = 1000;

/**
 * Reads one device for as long as it is plugged in. It polls, because a device has one configuration for each callback,
 * and that belongs to the user's other programs.
 */
export class Poller {
  private readonly stopping = new AbortController();
  private waking = new AbortController();

  constructor(
    private readonly bridge: BridgeContext,
    connection: Connection,
    readonly device: DeviceEntities,
    private readonly intervalMs: number,
  ) {
    const patience = { timeoutMs: bridge.timeoutMs, signal: this.stopping.signal };
    void this.run(new RemoteDevice(connection, device.table, decodeUid(device.identity.uid), patience));
  }

  onCallback(packet: Packet): void {
    this.device.onCallback(packet);
    if (this.device.hasInputs) this.waking.abort();
  }

  /** The device may have restarted, so it is surveyed at once. It stays available meanwhile. */
  onAnnouncement(identity: Identity): void {
    this.device.identity = identity;
    this.device.hasAnnounced = true;
    this.waking.abort();
  }

  stop(): void {
    this.stopping.abort();
    this.device.lose();
  }

  private async run(remote: RemoteDevice): Promise<void> {
    const [{ device }, { signal }] = [this, this.stopping];
    let surveyAt = 0;
    let isFailing = false;
    while (!signal.aborted) {
      this.waking = new AbortController();
      try {
        if (performance.now() >= surveyAt || device.hasAnnounced) {
          await device.survey(remote);
          surveyAt = performance.now() + this.intervalMs;
        } else await device.readInputs(remote);
        isFailing = false;
      } catch (error) {
        if (signal.aborted || remote.connection.closeReason) return;
        if (!isFailing) this.bridge.log.warn(`${device.identity.uid} is unavailable: ${messageOf(error)}`);
        device.lose();
        [surveyAt, isFailing] = [0, true];
      }
      const restMs = isFailing ? RETRY_MS : surveyAt - performance.now();
      await pause(MIN_GAP_MS, signal);
      await pause(
        Math.max(0, Math.min(restMs, device.hasInputs ? INPUT_PERIOD_MS : restMs) - MIN_GAP_MS),
        signal,
        this.waking.signal,
      );
    }
  }
}
