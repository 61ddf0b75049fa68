// For `--health`: the errors that a Bricklet has counted on its DMX, CAN, RS232 or RS485 line.
import type { Sensor } from "../devices/entity.ts";
import type { Device } from "../protocol/table.ts";

/** The CAN Bricklet 2.0's log is not among them, since reading it clears a part of it. */
const GETTERS = ["get-error-count", "get-frame-error-count", "get-modbus-common-error-count", "get-error-log"];
const COUNT = /^error-count-|(-error)?-count$/;

export function busErrorsOf({ functions }: Device): Sensor[] {
  const getters = functions.filter(({ name }) => GETTERS.includes(name));
  return getters.flatMap((getter) =>
    getter.response.flatMap(({ name }, field): Sensor[] => {
      if (!COUNT.test(name)) return [];
      const kind = name.replace(COUNT, "");
      const words = `Errors ${kind.replaceAll("-", " ")}`;
      const read = { call: [getter.name] as const, field };
      return [{ platform: "sensor", id: `errors-${kind}`, name: words, read, stateClass: "total_increasing" }];
    }),
  );
}
