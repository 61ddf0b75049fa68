import { isMap, isScalar, parseDocument } from "yaml";
import { parseAddress } from "../../connection/address.ts";
import { decodeText, readLimited } from "../../files/read-file.ts";
import type { Rig } from "./rig.ts";
import { RIG_FORMAT } from "./schema.ts";

/** Where the Bricklet of a broken rig is. Only its top level counts: a fixture may be called `host` or `port`. */
export function salvageEndpoint(path: string): Pick<Rig, "address" | "host" | "port"> {
  const { text } = decodeText(readLimited(path, RIG_FORMAT.maxMib));
  const { contents } = parseDocument(text, { schema: "failsafe", uniqueKeys: false });
  const stated = (key: string): string | undefined => {
    const pair = isMap(contents) ? contents.items.find((each) => String(each.key).toLowerCase() === key) : undefined;
    // An open bracket or quote swallows the lines after it, so those at the margin are looked at first.
    const atMargin = new RegExp(`^["']?${key}["']?[ \\t]*:[ \\t]*["']?([\\w@.:-]+)`, "im").exec(text)?.[1];
    return atMargin ?? (isScalar(pair?.value) ? String(pair.value.value) || undefined : undefined);
  };
  const uid = stated("uid");
  return {
    address: uid === undefined ? undefined : parseAddress(uid),
    host: stated("host"),
    port: Number(stated("port")) || undefined,
  };
}
