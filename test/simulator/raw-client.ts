// A client that a test drives packet by packet. It shares no code with the product's.
import { once } from "node:events";
import { connect } from "node:net";
import { onTestFinished } from "vitest";
import { frame } from "../support/raw-daemon.ts";

const FIRST_WITH_RESPONSE = 0x18;

/** `packets` holds all that has arrived, each as `{ uid, id, errorCode, payload }`. */
export async function openRaw({ port }) {
  const socket = connect({ host: "127.0.0.1", port, noDelay: true });
  onTestFinished(() => void socket.destroy());
  await once(socket, "connect");
  const packets = [];
  let unread = Buffer.alloc(0);
  socket.on("error", () => {});
  socket.on("data", (data) => {
    unread = Buffer.concat([unread, data]);
    while (unread.length >= (unread[4] || Infinity)) {
      const payload = unread.subarray(8, unread[4]);
      packets.push({ uid: unread.readUInt32LE(), id: unread[5], errorCode: unread[7] >> 6, payload });
      unread = unread.subarray(unread[4]);
    }
  });
  const ask = (uid, id, hex = "") => socket.write(frame(uid, id, hex, FIRST_WITH_RESPONSE));
  return { socket, packets, ask };
}
