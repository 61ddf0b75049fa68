// The readings of `--health`. They follow from functions that many devices share.
import { channelsOf } from "../devices/callback-period.ts";
import type { Call, Sensor } from "../devices/entity.ts";
import { findOperation } from "../protocol/operation.ts";
import type { Device, Scalar } from "../protocol/table.ts";

export const HEALTH_ID = /^(firmware|chip-temperature|(port-[a-z]-)?errors-[a-z-]+)$/;

const FIRMWARE: Sensor = {
  platform: "sensor",
  id: "firmware",
  name: "Firmware",
  read: { call: ["get-identity"], field: 4 },
};

export function healthOf(table: Device): Sensor[] {
  return [FIRMWARE, ...chipTemperature(table), ...errorCounters(table)];
}

function chipTemperature({ functions }: Device): Sensor[] {
  const field = findOperation(functions, "get-chip-temperature")?.outputs[0];
  if (!field) return [];
  const steps = typeof field.scale === "object" ? field.scale[1] : 1;
  return [
    {
      platform: "sensor",
      id: "chip-temperature",
      name: "Chip temperature",
      read: { call: ["get-chip-temperature"], field: 0 },
      unit: "°C",
      factor: 1 / steps,
      decimals: Math.log10(steps),
    },
  ];
}

/** A Bricklet counts the errors on its cable, and a Brick those on each of its ports. */
function errorCounters({ functions }: Device): Sensor[] {
  const getter = findOperation(functions, "get-spitfp-error-count");
  if (!getter) return [];
  const [port] = getter.inputs;
  const calls = port ? channelsOf(port).map((each): Call => [getter.name, each as Scalar]) : [[getter.name] as Call];
  return calls.flatMap((call) =>
    getter.outputs.map(({ name }, field): Sensor => {
      const id = (port ? `port-${call[1]}-` : "") + name.replace("error-count", "errors");
      const words = id.replaceAll("-", " ").replace(/^./, (first) => first.toUpperCase());
      return { platform: "sensor", id, name: words, read: { call, field }, stateClass: "total_increasing" };
    }),
  );
}
