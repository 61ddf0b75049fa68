import { promisify } from "node:util";
import type * as Usb from "usb";
import { messageOf, quote, TinkerforgeError } from "../../../protocol/errors.ts";
import { listUdmxCandidates, UDEV_ADVICE, type UsbDevice } from "../interfaces.ts";
import { loadOptional } from "../load-optional.ts";
import type { OpenOutput, OutputKind } from "../output.ts";

const [VENDOR_OUT, SET_CHANNEL_RANGE] = [0x40, 2];
const GAP_MS = 10;
const TIMEOUT_MS = 1000;
const CHECK_MS = 1000;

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
    return { gapMs: GAP_MS, restMs: () => CHECK_MS, open: async () => open(choose(port, options.has("clone"))) };
  },
};

function choose(port: string | undefined, isClone: boolean): UsbDevice {
  const candidates = listUdmxCandidates().filter((each) => port === undefined || each.port === port);
  const [found, other] = candidates.filter(({ isGenuine }) => isGenuine || isClone);
  if (found && !other) return found;
  if (found) throw new TinkerforgeError("other", `there is more than one uDMX; name one, as in udmx:${found.port}`);
  const [stranger] = candidates;
  throw new TinkerforgeError(
    "other",
    stranger
      ? `the device at ${stranger.port} has the IDs of a uDMX but calls itself ${quote(stranger.names.join(" "))}; if it is a clone, write udmx:${stranger.port},clone`
      : `no uDMX is plugged in${port === undefined ? "" : " there"}${process.platform === "linux" ? "" : ", or rather none can be found except on Linux"}`,
  );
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
      if (isRepeat && !listUdmxCandidates().some((each) => each.bus === bus && each.address === address)) {
        throw new TinkerforgeError("other", "it was unplugged");
      }
      const differs = (level: number, index: number): boolean => level !== sent[index];
      const first = frame.findIndex(differs);
      if (first < 0) return;
      const run = Buffer.from(frame.subarray(first, frame.findLastIndex(differs) + 1));
      // Some dongles stall a request that they have carried out.
      await transfer(VENDOR_OUT, SET_CHANNEL_RANGE, run.length, first, run).catch(
        (error) => /STALL/.test(messageOf(error)) || Promise.reject(error),
      );
      sent = frame;
    },
    close: async () => device.close(),
  };
}
