import type { Value } from "../../protocol/table.ts";
import { demand, type Handler, type Hardware, type Input, type Model } from "../model.ts";
import { type Arinc429Channel, MODE } from "./arinc429-channel.ts";
import { Arinc429Receiver, MAX_FILTERS, MAX_TIME_MS, SDI_DATA } from "./arinc429-receiver.ts";
import {
  Arinc429Transmitter,
  JOB,
  MAX_DWELL_MS,
  MAX_FRAMES,
  MAX_JOBS,
  OPERAND_LIMITS,
} from "./arinc429-transmitter.ts";

const CHANNEL = { allTx: 0, tx1: 1, allRx: 32, rx1: 33, rx2: 34 };
const MIN_TX_HEARTBEAT_MS = 100;
const MIN_TIMEOUT_MS = 10;

/** Follows firmware 2.4.1. */
export function arinc429(hardware: Hardware): Model {
  const receivers = [CHANNEL.rx1, CHANNEL.rx2].map((id) => new Arinc429Receiver(hardware, id));
  const transmitter = new Arinc429Transmitter(hardware, CHANNEL.tx1, receivers);
  const all = [transmitter, ...receivers];
  const restart = (): void => {
    for (const channel of all) channel.restart();
  };
  restart();

  /** The channels among `candidates` that an ID, or the ID of their group, names. */
  const choose = <Channel extends Arinc429Channel>(id: number, candidates: readonly Channel[]): Channel[] => {
    const chosen = candidates.filter(
      (each) => id === each.id || id === (each.id === CHANNEL.tx1 ? CHANNEL.allTx : CHANNEL.allRx),
    );
    demand(chosen.length > 0);
    return chosen;
  };
  const only = <Channel extends Arinc429Channel>(id: number, candidates: readonly Channel[]): Channel => {
    const channel = candidates.find((each) => each.id === id);
    demand(channel);
    return channel;
  };
  /** A setter that takes groups, and its getter that does not. `take` checks the arguments and says what is stored. */
  const setting = (
    name: string,
    candidates: readonly Arinc429Channel[],
    then?: (channel: Arinc429Channel, ...values: never[]) => void,
    take: (channel: Arinc429Channel, ...values: never[]) => Value[] = (_, ...values) => values,
  ): Record<string, Handler> => ({
    [`set-${name}`]: (id: number, ...values: Value[]) => {
      for (const channel of choose(id, candidates)) {
        hardware.generic(`set-${name}`, channel.id, ...take(channel, ...(values as never[])));
        then?.(channel, ...(values as never[]));
      }
    },
    [`get-${name}`]: (id: number) => hardware.generic(`get-${name}`, only(id, candidates).id),
  });
  const onReceivers = (id: number, action: (receiver: Arinc429Receiver) => boolean): [boolean] => [
    choose(id, receivers).map(action).every(Boolean),
  ];
  const tx = (id: number): Arinc429Transmitter => choose(id, [transmitter])[0] as Arinc429Transmitter;
  const line = (receiver: Arinc429Receiver): Input => ({
    field: { type: "uint32" },
    isEvent: true,
    apply: (frame: number) => receiver.receive(frame),
  });

  return {
    handlers: {
      ...setting("channel-configuration", all),
      ...setting("channel-mode", all, (channel) => channel.followMode(), takeMode),
      ...setting("heartbeat-callback-configuration", all, (channel) => channel.restartHeartbeat(), takeHeartbeat),
      ...setting(
        "rx-callback-configuration",
        receivers,
        (channel, isOn: boolean) => isOn || channel.restartSequence("frame-message"),
        takeRxCallback,
      ),
      "get-capabilities": () => [
        MAX_JOBS,
        [...transmitter.jobs.values()].filter(({ kind }) => kind !== JOB.skip).length,
        MAX_FILTERS,
        receivers.map(({ filters }) => filters.length),
      ],
      "clear-all-rx-filters": (id: number) => onReceivers(id, (receiver) => receiver.remove()),
      "clear-rx-filter": (id: number, label: number, sdi: number) =>
        onReceivers(id, (receiver) => receiver.remove((filter) => filter === receiver.find(label, sdi))),
      "set-rx-filter": (id: number, label: number, sdi: number) =>
        onReceivers(id, (receiver) => receiver.add(label, sdi)),
      "set-rx-standard-filters": (id: number) => {
        for (const receiver of choose(id, receivers)) {
          receiver.remove();
          for (let label = 0; label < MAX_FILTERS; label++) receiver.add(label, SDI_DATA);
        }
      },
      // The firmware returns before it looks.
      "get-rx-filter": () => [true],
      "read-frame": (id: number, label: number, sdi: number) => only(id, receivers).read(label, sdi),
      "write-frame-direct": (id: number, frame: number) => tx(id).send(frame),
      "write-frame-scheduled": (id: number, index: number, frame: number) => {
        demand(index < MAX_FRAMES);
        tx(id).frames.set(index, { frame, isArmed: true });
      },
      "set-frame-mode": (id: number, index: number, isMuted: number) => {
        demand(index < MAX_FRAMES);
        const { frames } = tx(id);
        frames.set(index, { frame: frames.get(index)?.frame ?? 0, isArmed: !isMuted });
      },
      "set-schedule-entry": (id: number, index: number, kind: number, operand: number, dwellMs: number) => {
        demand(index < MAX_JOBS && dwellMs <= MAX_DWELL_MS && operand < (OPERAND_LIMITS[kind] ?? Infinity));
        tx(id).jobs.set(index, { kind, operand, dwellMs });
      },
      "get-schedule-entry": (id: number, index: number) => {
        demand(id === CHANNEL.tx1 && index < MAX_JOBS);
        const { kind = JOB.skip, operand = 0, dwellMs = 0 } = transmitter.jobs.get(index) ?? {};
        if (kind === JOB.skip) return [kind, operand, 0, 0];
        return [kind, operand, transmitter.frames.get(operand)?.frame ?? 0, dwellMs];
      },
      "clear-schedule-entries": (id: number, first: number, last: number) => {
        demand(first <= last && last < MAX_JOBS);
        const { jobs } = tx(id);
        for (let index = first; index <= last; index++) jobs.delete(index);
      },
      restart,
    },
    inputs: {
      ...Object.fromEntries(receivers.map((receiver, index) => [`rx${index + 1}`, line(receiver)])),
      loopback: { field: { type: "bool" }, apply: (isLooped: boolean) => Object.assign(transmitter, { isLooped }) },
    },
  };
}

function takeMode({ id }: Arinc429Channel, mode: number): Value[] {
  demand(mode !== MODE.run || id === CHANNEL.tx1);
  return [mode];
}

function takeHeartbeat({ id }: Arinc429Channel, isEnabled: boolean, needsChange: boolean, periodMs: number): Value[] {
  demand(periodMs <= MAX_TIME_MS);
  const isOn = isEnabled && periodMs > 0;
  return [isOn, isOn && needsChange, id === CHANNEL.tx1 ? Math.max(periodMs, MIN_TX_HEARTBEAT_MS) : periodMs];
}

function takeRxCallback(_: Arinc429Channel, isOn: boolean, needsChange: boolean, timeoutMs: number): Value[] {
  demand(timeoutMs >= MIN_TIMEOUT_MS && timeoutMs <= MAX_TIME_MS);
  return [isOn, isOn && needsChange, timeoutMs];
}
