// Finds uDMX dongles. Linux tells of them without any device being opened; elsewhere the USB library has to ask each.
import { existsSync } from "node:fs";
import { promisify } from "node:util";
import type * as Usb from "usb";
import { namesIn, textOf } from "./interfaces.ts";
import { loadOptional } from "./load-optional.ts";

const SYSFS = "/sys/bus/usb/devices";
const UDMX_IDS = ["16c0:05dc", "16c0:05e4", "03eb:8888"];
const UDMX_NAMES = ["www.anyma.ch", "uDMX"];

export interface UsbDevice {
  /** Such as `1-1.2`. */
  readonly port: string;
  readonly bus: number;
  /** A new one each time it is plugged in. */
  readonly address: number;
  /** Its manufacturer and product. */
  readonly names: readonly string[];
  /** The file whose permissions decide who may use it, where there is one. */
  readonly node?: string;
}

/** The devices with the IDs of a uDMX. Unrelated ones have them too, a chip programmer among them, so names decide. */
export async function listUdmxCandidates(): Promise<(UsbDevice & { readonly isGenuine: boolean })[]> {
  const found = existsSync(SYSFS) ? fromSysfs() : await Promise.all(fromLibrary().map(describe));
  return found.map((device) => ({ ...device, isGenuine: UDMX_NAMES.every((name, at) => name === device.names[at]) }));
}

export function isPluggedIn(bus: number, address: number): boolean {
  if (existsSync(SYSFS)) return fromSysfs().some((each) => each.bus === bus && each.address === address);
  return fromLibrary().some((each) => each.busNumber === bus && each.deviceAddress === address);
}

function fromSysfs(): UsbDevice[] {
  return namesIn(SYSFS).flatMap((port) => {
    const read = (name: string): string => textOf(`${SYSFS}/${port}/${name}`).replace(/\n$/, "");
    if (!UDMX_IDS.includes(`${read("idVendor")}:${read("idProduct")}`)) return [];
    const bus = read("busnum");
    const address = read("devnum");
    const node = `/dev/bus/usb/${bus.padStart(3, "0")}/${address.padStart(3, "0")}`;
    return [{ port, bus: Number(bus), address: Number(address), names: [read("manufacturer"), read("product")], node }];
  });
}

/** Linux without USB has no such folder, and there the library fails to start. */
function fromLibrary(): Usb.Device[] {
  const hex = (id: number): string => id.toString(16).padStart(4, "0");
  let devices: Usb.Device[];
  try {
    devices = loadOptional<typeof Usb>("usb", 2).getDeviceList();
  } catch (error) {
    if (process.platform === "linux") return [];
    throw error;
  }
  return devices.filter(({ deviceDescriptor: { idVendor, idProduct } }) =>
    UDMX_IDS.includes(`${hex(idVendor)}:${hex(idProduct)}`),
  );
}

/** One that cannot be opened, as on Windows without a driver, has no names. */
async function describe(device: Usb.Device): Promise<UsbDevice> {
  const { busNumber: bus, deviceAddress: address, portNumbers = [address], deviceDescriptor } = device;
  const names: string[] = [];
  try {
    device.open();
    const read = promisify(device.getStringDescriptor.bind(device));
    for (const index of [deviceDescriptor.iManufacturer, deviceDescriptor.iProduct])
      names.push((await read(index)) ?? "");
  } catch {
    names.length = 0;
  } finally {
    device.close();
  }
  return { port: `${bus}-${portNumbers.join(".")}`, bus, address, names };
}
