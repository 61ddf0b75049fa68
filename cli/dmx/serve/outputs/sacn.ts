import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { hostname, networkInterfaces } from "node:os";
import { parseWhole } from "../../../files/quantities.ts";
import { within } from "../../../protocol/errors.ts";
import { encodeSacn, MAX_PRIORITY, MAX_UNIVERSE, multicastGroup, SACN_PORT } from "../../network/sacn.ts";
import type { OutputKind } from "../output.ts";
import { openUdpPort } from "../udp-port.ts";

const GAP_MS = 23;
const KEEP_ALIVE_MS = 800;
/** A change goes out this often before the keep-alive takes over, and the end three times. */
const CHANGE_COUNT = 4;
const END_COUNT = 3;

export const sacn: OutputKind = {
  form: "sacn://[host][:port]/<universe>",
  pattern: /^:\/\/([^:/]+)?(?::([^/]+))?\/([^/]+)$/,
  options: ["priority", "interface"],
  create([host, portText, universeText = ""], options) {
    const universe = within("universe", () => parseWhole(universeText, 1, MAX_UNIVERSE));
    const port = within("port", () => parseWhole(portText ?? `${SACN_PORT}`, 1, 65535));
    const priority = within("priority", () => parseWhole(options.get("priority") ?? "100", 0, MAX_PRIORITY));
    const source = { cid: cidFor(`${universe} ${priority}`), name: `tinkerforge on ${hostname()}`, universe, priority };
    let sequence = 0;
    return {
      gapMs: GAP_MS,
      restMs: (count) => (count < CHANGE_COUNT ? 0 : KEEP_ALIVE_MS),
      async open() {
        const named = options.get("interface");
        const via = networkInterfaces()[named ?? ""]?.find(({ family }) => family === "IPv4")?.address ?? named;
        const udp = await openUdpPort({ host: host ?? multicastGroup(universe), port, via });
        let last: Uint8Array | undefined;
        const send = (levels: Uint8Array, isLast: boolean): Promise<void> => {
          last = levels;
          return udp.send(encodeSacn(source, sequence++ % 256, levels, isLast));
        };
        return {
          send: (frame) => send(frame, false),
          async close() {
            try {
              for (let count = 0; last && count < END_COUNT; count++) await send(last, true);
            } finally {
              await udp.close();
            }
          },
        };
      },
    };
  },
};

/** The same in every run, since a receiver would merge a new one with the levels of the old for a while. */
function cidFor(stream: string): Buffer {
  const machine = existsSync("/etc/machine-id") ? readFileSync("/etc/machine-id", "latin1") : "";
  const cid = createHash("sha256")
    .update(`tinkerforge sacn ${machine} ${hostname()} ${stream}`)
    .digest()
    .subarray(0, 16);
  // The version and variant bits of a UUID.
  cid.writeUInt8((cid.readUInt8(6) & 0x0f) | 0x80, 6);
  cid.writeUInt8((cid.readUInt8(8) & 0x3f) | 0x80, 8);
  return cid;
}
