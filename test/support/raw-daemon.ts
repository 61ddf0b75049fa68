// A daemon that a test scripts byte by byte. It shares no code with the product, so they cannot share a mistake.
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

export const XYZ = 188325;

export function frame(uid, id, hex = "", flags = 0, errorCode = 0) {
  const bytes = Buffer.from(`0000000000000000${hex}`, "hex");
  bytes.writeUInt32LE(uid);
  bytes.set([bytes.length, id, flags, errorCode << 6], 4);
  return bytes;
}

/** The identity of device XYZ, on port a of 6qY. */
export function identityHex(identifier) {
  return `58595a0000000000367159000000000061010000020005${Buffer.from(Uint16Array.of(identifier).buffer).toString("hex")}`;
}

/** XYZ says that it is available (0), connected (1) or disconnected (2). */
export function announcement(identifier, type) {
  return frame(XYZ, 253, `${identityHex(identifier)}0${type}`);
}

/** Calls `onRequest({ uid, id, hex, wantsAnswer, answer }, socket)` for each packet. */
export async function startRawDaemon(onRequest, { onConnect, cleanUp = onTestFinished } = {}) {
  const sockets = [];
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.push(socket);
    let unread = Buffer.alloc(0);
    socket.on("error", () => {});
    socket.on("data", (data) => {
      for (
        unread = Buffer.concat([unread, data]);
        unread.length >= (unread[4] || Infinity);
        unread = unread.subarray(unread[4])
      ) {
        const uid = unread.readUInt32LE();
        const id = unread[5];
        const flags = unread[6];
        const wantsAnswer = (flags & 8) > 0;
        // A write after the end would destroy the socket, and with it all that is still unsent.
        const answer = (hex, errorCode) =>
          wantsAnswer && socket.writable && socket.write(frame(uid, id, hex, flags, errorCode));
        onRequest({ uid, id, hex: unread.toString("hex", 8, unread[4]), wantsAnswer, answer }, socket);
      }
    });
    onConnect?.(socket);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanUp(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  return { port: server.address().port, sockets, server, close: () => server.close() };
}

/**
 * A raw daemon with one device that tells its identity; `onRequest` gets everything else. `onIdentity` runs once for
 * each connection, since a callback that arrives with the answer makes a client ask again.
 */
export function startRawDevice(identifier, onRequest = () => {}, options = {}) {
  const identified = new Set();
  const route = (request, socket) => {
    if (request.id !== 255) return onRequest(request, socket);
    request.answer(identityHex(identifier));
    if (!identified.has(socket)) options.onIdentity?.(socket);
    identified.add(socket);
  };
  return startRawDaemon(route, options);
}
