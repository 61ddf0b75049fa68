import { promisify } from "node:util";
import type * as Usb from "usb";
import { pause } from "../../../connection/pause.ts";
import { messageOf, quote, TinkerforgeError } from "../../../protocol/errors.ts";
import { UDEV_ADVICE } from "../interfaces.ts";
import { loadOptional } from "../load-optional.ts";
import type { OpenOutput, OutputKind } from "../output.ts";
import { isPluggedIn, listUdmxCandidates, type UsbDevice } from "../udmx-search.ts";

const VENDOR_OUT = 0x40;
const SET_CHANNEL_RANGE = 2;
const GAP_MS = 10;
const TIMEOUT_MS = 1000;
const CHECK_MS = 1000;
const STALL_RETRIES = 3;

export const udmx: OutputKind = {
  form: "udmx[:<usb port>], such as udmx:1-1.2",
  pattern: /^(?::(\d+-[\d.]+))?$/,
  options: ["clone"],
  create([port], options) {
    if (options.has("clone") && port === undefined) {
      throw new TinkerforgeError(
        "syntax",
        "a clone needs its USB port, as in udmx:1-1.2,clone; 'dmx serve --list' shows it",
      );
    }
    return { gapMs: GAP_MS, restMs: () => CHECK_MS, open: async () => open(await choose(port, options.has("clone"))) };
  },
};

async function choose(port: string | undefined, isClone: boolean): Promise<UsbDevice> {
  const candidates = (await listUdmxCandidates()).filter((each) => port === undefined || each.port === port);
  const [found, other] = candidates.filter(({ isGenuine }) => isGenuine || isClone);
  if (found && !other) return found;
  if (found) throw new TinkerforgeError("other", `there is more than one uDMX; name one, as in udmx:${found.port}`);
  const [stranger] = candidates;
  if (!stranger) throw new TinkerforgeError("other", `no uDMX is plugged in${port === undefined ? "" : " there"}`);
  const problem =
    stranger.names.length === 0
      ? "cannot be opened; on Windows it needs the WinUSB or libusbK driver"
      : `calls itself ${quote(stranger.names.join(" "))}; if it is a clone, write udmx:${stranger.port},clone`;
  throw new TinkerforgeError("other", `the device at ${stranger.port} has the IDs of a uDMX but ${problem}`);
}

function open({ bus, address, port }: UsbDevice): OpenOutput {
  const devices = loadOptional<typeof Usb>("usb", 2).getDeviceList();
  const device = devices.find(({ busNumber, deviceAddress }) => busNumber === bus && deviceAddress === address);
  if (!device) throw new TinkerforgeError("other", `the USB library does not see the device at ${port}`);
  try {
    device.open();
  } catch (cause) {
    throw new TinkerforgeError("other", /ACCESS/.test(messageOf(cause)) ? UDEV_ADVICE : messageOf(cause), { cause });
  }
  device.timeout = TIMEOUT_MS;
  const transfer = promisify(device.controlTransfer.bind(device));
  let sent: Uint8Array = new Uint8Array();
  return {
    /** A full frame takes up to a third of a second, so only the run from the first change to the last is sent. */
    async send(frame, isRepeat) {
      if (isRepeat && !isPluggedIn(bus, address)) {
        throw new TinkerforgeError("other", "it was unplugged");
      }
      const differs = (level: number, index: number): boolean => level !== sent[index];
      const first = frame.findIndex(differs);
      if (first < 0) return;
      const run = Buffer.from(frame.subarray(first, frame.findLastIndex(differs) + 1));
      // The firmware stalls only data that it has not stored.
      const send = (triesLeft: number): Promise<unknown> =>
        transfer(VENDOR_OUT, SET_CHANNEL_RANGE, run.length, first, run).catch(async (error) => {
          if (triesLeft === 0 || !/STALL/.test(messageOf(error))) throw error;
          await pause(GAP_MS);
          return send(triesLeft - 1);
        });
      await send(STALL_RETRIES);
      sent = frame;
    },
    close: async () => device.close(),
  };
}
