import type { Printer } from "../output/printer.ts";
import { deviceNameOf, loadDevice } from "../protocol/catalog.ts";
import { printable } from "../protocol/errors.ts";
import { ENUMERATION_TYPES, type Identity, identityFrom } from "../protocol/identity.ts";
import type { Value } from "../protocol/table.ts";
import type { Session } from "../session/session.ts";

interface Branch {
  readonly device: Identity;
  readonly children: readonly Branch[];
}

/** Collects enumerate records, and at the end draws them as the stacks they form. */
export function treePrinter({ host, settings }: Session): Printer {
  const devices = new Map<string, Identity>();
  return {
    record(values) {
      const device = identityFrom(values as Value[]);
      if (values.at(-1) === ENUMERATION_TYPES.disconnected) devices.delete(device.uid);
      else devices.set(device.uid, device);
    },
    flush() {},
    async finish() {
      const roots = arrange([...devices.values()]);
      const lines = settings.json ? roots.map((root) => JSON.stringify(toJson(root))) : await draw(roots);
      host.stdout.write(lines.map((line) => `${line}\n`).join(""));
    },
  };
}

function arrange(devices: readonly Identity[]): Branch[] {
  // Bricklet ports come before the Bricks further up the stack.
  const rank = ({ position, uid }: Identity): string => `${/\d/.test(position) ? "1" : "0"}${position}${uid}`;
  const unplaced = new Set(devices.toSorted((a, b) => (rank(a) < rank(b) ? -1 : 1)));
  const grow = (device: Identity): Branch[] => {
    if (!unplaced.delete(device)) return [];
    return [
      { device, children: [...unplaced].filter(({ connectedUid }) => connectedUid === device.uid).flatMap(grow) },
    ];
  };
  const roots = [...unplaced].filter(({ connectedUid }) => !devices.some(({ uid }) => uid === connectedUid));
  // Devices that name each other as parent have no root, and come last.
  return [...roots.flatMap(grow), ...[...unplaced].flatMap(grow)];
}

async function draw(roots: readonly Branch[]): Promise<string[]> {
  const flatten = (
    { device, children }: Branch,
    lead: string,
    indent: string,
  ): { label: string; device: Identity }[] => [
    { label: printable(lead === "" ? device.uid : `${lead}${device.position}: ${device.uid}`), device },
    ...children.flatMap((child, index) =>
      index === children.length - 1
        ? flatten(child, `${indent}└─ `, `${indent}   `)
        : flatten(child, `${indent}├─ `, `${indent}│  `),
    ),
  ];
  const rows = await Promise.all(
    roots
      .flatMap((root) => flatten(root, "", ""))
      .map(async ({ label, device }) => {
        const table = await loadDevice(deviceNameOf(device.identifier) ?? "");
        return [
          label,
          table?.displayName ?? "Unknown device",
          table?.name ?? String(device.identifier),
          `firmware ${device.firmwareVersion.join(".")}`,
        ];
      }),
  );
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join("  ")
      .trimEnd(),
  );
}

function toJson({ device, children }: Branch): object {
  const { uid, position, identifier, firmwareVersion } = device;
  return {
    uid,
    position,
    "device-identifier": deviceNameOf(identifier) ?? identifier,
    "firmware-version": firmwareVersion,
    children: children.map(toJson),
  };
}
