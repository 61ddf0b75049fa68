// What is plugged in, as Linux tells it without any device being opened.
import { accessSync, constants, existsSync, opendirSync, readFileSync, realpathSync, statSync } from "node:fs";

const STABLE_TTYS = "/dev/serial/by-id";

export const UDEV_ADVICE =
  "permission denied; put 60-tinkerforge-udmx.rules from this package in /etc/udev/rules.d, join the group plugdev, and plug it in again";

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

export function namesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  // Unlike `readdirSync`, this goes through a call that umockdev can mock.
  const entries = opendirSync(folder);
  const names = [] as string[];
  for (let entry = entries.readSync(); entry; entry = entries.readSync()) names.push(entry.name);
  entries.closeSync();
  return names.sort();
}

export function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}
