import { requireDevice } from "../../protocol/catalog.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import { UnknownNameError } from "../../protocol/unknown-name.ts";
import { hasId, readingsOf, readingsWithHealth } from "../../readings/catalog.ts";
import { ONE_WIRE, ONE_WIRE_ID } from "../../readings/one-wire.ts";
import type { Selector } from "../../readings/selector.ts";

/** Refuses a selector that no stack could satisfy. A round takes it for one whose device has yet to be plugged in. */
export async function checkCanFit({ text, uid, type, id }: Selector): Promise<void> {
  if (id === undefined || uid !== undefined) return;
  const isOnBus = ONE_WIRE_ID.test(id);
  if (isOnBus && type === undefined) {
    throw new TinkerforgeError("syntax", `${quote(text)} needs the UID or type of its Bricklet before the dot`);
  }
  if (type === undefined || (isOnBus && type === ONE_WIRE)) return;
  if (readingsWithHealth(await requireDevice(type)).some((reading) => hasId(reading, id))) return;
  const ids = readingsOf(type).map((reading) => reading.id);
  throw new UnknownNameError(`a ${type} has no reading ${quote(id)}`, id, ids);
}
