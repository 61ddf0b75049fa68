import { CHANNEL } from "../../devices/entity.ts";
import type { Suggester } from "../../grammar/definition.ts";
import { deviceNameOf } from "../../protocol/catalog.ts";
import { readingsOf } from "../../readings/catalog.ts";
import { liveDevices } from "../completion/live-uids.ts";

/** Completes a selector from the devices that are connected: first their UIDs and types, and after a dot the readings. */
export const suggest: Suggester = async ({ slot, typed, globals }, session) => {
  if (!slot.startsWith("selector")) return [];
  const name = typed.slice(0, typed.lastIndexOf("=") + 1);
  const selectors = (await liveDevices(session, globals, () => true)).flatMap(({ uid, identifier }) => {
    const type = deviceNameOf(identifier) ?? "";
    const ids = readingsOf(type)
      .map(({ id }) => id)
      .filter((id) => !id.includes(CHANNEL));
    if (ids.length === 0) return type ? [uid] : [];
    const forms = typed.slice(name.length).includes(".") ? [uid, type, ""] : [uid];
    return [uid, type, ...forms.flatMap((device) => ids.map((id) => `${device}.${id}`))];
  });
  return [...new Set(selectors)].map((selector) => name + selector);
};
