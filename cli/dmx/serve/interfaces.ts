// What is plugged in, as Linux tells it without any device being opened.
import { accessSync, constants, existsSync, opendirSync, readFileSync, realpathSync, statSync } from "node:fs";

const USB_DEVICES = "/sys/bus/usb/devices";
const STABLE_TTYS = "/dev/serial/by-id";
const UDMX_IDS = ["16c0:05dc", "16c0:05e4", "03eb:8888"];
const UDMX_NAMES = ["www.anyma.ch", "uDMX"];

export const UDEV_ADVICE =
  "permission denied; put 60-tinkerforge-udmx.rules from this package in /etc/udev/rules.d, join the group plugdev, and plug it in again";

export interface UsbDevice {
  /** Such as `1-1.2`. */
  readonly port: string;
  readonly bus: number;
  /** A new one each time it is plugged in. */
  readonly address: number;
  readonly names: readonly string[];
  /** Unrelated devices have the same IDs, a chip programmer among them, so only the names prove it. */
  readonly isGenuine: boolean;
  readonly node: string;
}

/** The devices with the IDs of a uDMX. */
export function listUdmxCandidates(): UsbDevice[] {
  return namesIn(USB_DEVICES).flatMap((port) => {
    const read = (name: string): string => textOf(`${USB_DEVICES}/${port}/${name}`).replace(/\n$/, "");
    if (!UDMX_IDS.includes(`${read("idVendor")}:${read("idProduct")}`)) return [];
    const [names, [bus = "", address = ""]] = [["manufacturer", "product"].map(read), ["busnum", "devnum"].map(read)];
    const node = `/dev/bus/usb/${bus.padStart(3, "0")}/${address.padStart(3, "0")}`;
    return [
      {
        port,
        bus: Number(bus),
        address: Number(address),
        names,
        node,
        isGenuine: names.every((name, index) => name === UDMX_NAMES[index]),
      },
    ];
  });
}

/** USB serial ports, each by a name that stays the same if it has one. */
export function listSerialPorts(): string[] {
  const stable = namesIn(STABLE_TTYS)
    .map((name) => `${STABLE_TTYS}/${name}`)
    .filter((path) => existsSync(path));
  const plain = namesIn("/dev")
    .filter((name) => /^(ttyUSB|ttyACM|cu\.usb)/.test(name))
    .map((name) => `/dev/${name}`);
  return [...stable, ...plain.filter((path) => !stable.some((link) => realpathSync(link) === path))];
}

export function mayOpen(path: string): boolean {
  try {
    accessSync(path, constants.R_OK | constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

export function groupAdvice(path: string): string {
  const { gid } = statSync(path);
  const group = new RegExp(`^([^:\\n]+):[^:\\n]*:${gid}:`, "m").exec(textOf("/etc/group"))?.[1];
  const name = group === undefined || gid === 0 ? "dialout" : group;
  return `permission denied; join the group ${name} with 'sudo usermod -aG ${name} $USER', and log in again`;
}

function namesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  // Unlike `readdirSync`, this goes through a call that umockdev can mock.
  const [entries, names] = [opendirSync(folder), [] as string[]];
  for (let entry = entries.readSync(); entry; entry = entries.readSync()) names.push(entry.name);
  entries.closeSync();
  return names.sort();
}

function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
