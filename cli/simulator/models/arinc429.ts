import type { Value } from "../../protocol/table.ts";
import { demand, type Handler, type Hardware, type Input, type Model } from "../model.ts";
import { type Arinc429Channel, MODE } from "./arinc429-channel.ts";
import { Arinc429Receiver, MAX_FILTERS, SDI_DATA } from "./arinc429-receiver.ts";
import { Arinc429Transmitter, JOB, MAX_FRAMES, MAX_JOBS } from "./arinc429-transmitter.ts";

const CHANNEL = { allTx: 0, tx1: 1, allRx: 32, rx1: 33, rx2: 34 };

export function arinc429(hardware: Hardware): Model {
  const receivers = [CHANNEL.rx1, CHANNEL.rx2].map((id) => new Arinc429Receiver(hardware, id));
  const transmitter = new Arinc429Transmitter(hardware, CHANNEL.tx1, receivers);
  const all = [transmitter, ...receivers];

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
  /** A setter that takes groups, and its getter that does not. */
  const setting = (
    name: string,
    candidates: readonly Arinc429Channel[],
    then?: (channel: Arinc429Channel) => void,
  ): Record<string, Handler> => ({
    [`set-${name}`]: (id: number, ...values: Value[]) => {
      demand(name !== "channel-mode" || values[0] !== MODE.run || id < CHANNEL.allRx);
      for (const channel of choose(id, candidates)) {
        hardware.generic(`set-${name}`, channel.id, ...values);
        then?.(channel);
      }
    },
    [`get-${name}`]: (id: number) => hardware.generic(`get-${name}`, only(id, candidates).id),
  });
  const onReceivers = (id: number, action: (receiver: Arinc429Receiver) => boolean): [boolean] => [
    choose(id, receivers).map(action).every(Boolean),
  ];
  const tx = (id: number, isValid = true): Arinc429Transmitter => {
    demand(isValid);
    return choose(id, [transmitter])[0] as Arinc429Transmitter;
  };
  const line = (receiver: Arinc429Receiver): Input => ({
    field: { type: "uint32" },
    isEvent: true,
    apply: (frame: number) => receiver.receive(frame),
  });

  return {
    handlers: {
      ...setting("channel-configuration", all),
      ...setting("channel-mode", all, (channel) => channel === transmitter && transmitter.followMode()),
      ...setting("heartbeat-callback-configuration", all, (channel) => channel.restartHeartbeat()),
      ...setting("rx-callback-configuration", receivers),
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
      "get-rx-filter": (id: number, label: number, sdi: number) => [only(id, receivers).find(label, sdi) !== undefined],
      "read-frame": (id: number, label: number, sdi: number) => only(id, receivers).read(label, sdi),
      "write-frame-direct": (id: number, frame: number) => tx(id).send(frame),
      "write-frame-scheduled": (id: number, index: number, frame: number) =>
        tx(id, index < MAX_FRAMES).frames.set(index, { frame, isArmed: true }),
      "set-frame-mode": (id: number, index: number, isMuted: number) =>
        Object.assign(tx(id, index < MAX_FRAMES).frames.get(index) ?? {}, { isArmed: !isMuted }),
      "set-schedule-entry": (id: number, index: number, kind: number, operand: number, dwellMs: number) =>
        tx(id, index < MAX_JOBS).jobs.set(index, { kind, operand, dwellMs }),
      "get-schedule-entry": (id: number, index: number) => {
        const { kind = JOB.skip, operand = 0, dwellMs = 0 } = tx(id, index < MAX_JOBS).jobs.get(index) ?? {};
        return [
          kind,
          operand,
          (kind === JOB.single || kind === JOB.cyclic ? transmitter.frames.get(operand)?.frame : 0) ?? 0,
          dwellMs,
        ];
      },
      "clear-schedule-entries": (id: number, first: number, last: number) => {
        const { jobs } = tx(id, first <= last && last < MAX_JOBS);
        for (let index = first; index <= last; index++) jobs.delete(index);
      },
      restart: () => hardware.restart(),
    },
    inputs: {
      ...Object.fromEntries(receivers.map((receiver, index) => [`rx${index + 1}`, line(receiver)])),
      loopback: { field: { type: "bool" }, apply: (isLooped: boolean) => Object.assign(transmitter, { isLooped }) },
    },
  };
}
