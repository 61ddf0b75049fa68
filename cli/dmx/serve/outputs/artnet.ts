import { parseWhole } from "../../../files/quantities.ts";
import { within } from "../../../protocol/errors.ts";
import { ARTNET_PORT, encodeArtDmx, MAX_PORT_ADDRESS } from "../../network/artnet.ts";
import { type OutputKind, padded } from "../output.ts";
import { openUdpPort } from "../udp-port.ts";

const KEEP_ALIVE_MS = 900;
/** No more than the 44 full frames a second that a line carries. */
const GAP_MS = 23;

export const artnet: OutputKind = {
  form: "artnet://<host>[:port]/<universe>",
  pattern: /^:\/\/([^:/]+)(?::([^/]+))?\/([^/]+)$/,
  options: ["source-port"],
  create([host = "", portText, universeText = ""], options) {
    const universe = within("universe", () => parseWhole(universeText, 0, MAX_PORT_ADDRESS));
    const port = within("port", () => parseWhole(portText ?? `${ARTNET_PORT}`, 1, 65535));
    const sourcePort = within("source-port", () => parseWhole(options.get("source-port") ?? "0", 0, 65535));
    let sequence = 0;
    const packetFor = (frame: Uint8Array): Buffer => {
      // 0 would mean that the sender does not count.
      sequence = (sequence % 255) + 1;
      return encodeArtDmx(universe, sequence, padded(frame, frame.length + (frame.length % 2)));
    };
    return {
      gapMs: GAP_MS,
      restMs: () => KEEP_ALIVE_MS,
      async open() {
        const { send, close } = await openUdpPort({ host, port, sourcePort });
        return { send: (frame) => send(packetFor(frame)), close };
      },
    };
  },
};
