import { createHmac } from "node:crypto";
import { frame, identityHex, startRawDaemon, XYZ } from "../support/raw-daemon.ts";

const NONCE = "0a0b0c0d";

/** Plays the daemon's part of a measured case, and lists the requests it gets, but for those that `takeFirst` wants. */
export async function startMeasuredDaemon(
  { identifier = 0, replies = {}, callbacks, enumerate = [], secret, dribble, absent, dead = [] },
  cleanUp,
  takeFirst = () => false,
) {
  if (absent) return { port: 0, requests: [] };
  const requests = [];
  let queues = structuredClone(replies);
  const admitted = new WeakSet();
  const served = new WeakSet();

  const shakeHands = ({ id, hex, answer }, socket) => {
    const digest = createHmac("sha1", secret ?? "")
      .update(NONCE + hex.slice(0, 8), "hex")
      .digest("hex");
    if (!secret || (id === 2 && hex.slice(8) !== digest)) return socket.destroy();
    if (id === 2) admitted.add(socket);
    answer(id === 1 ? NONCE : "");
  };

  const onRequest = (request, socket) => {
    const { uid, id, hex, wantsAnswer, answer } = request;
    // Brick Daemon has only the two functions of the handshake, and answers any other with "not supported".
    if (uid === 1) return id <= 2 ? shakeHands(request, socket) : answer("", 2);
    if (secret && !admitted.has(socket)) return;
    if (dead.includes(uid) || takeFirst(request)) return;
    if (uid === 0) return id === 254 && socket.write(Buffer.concat(enumerate.map((row) => frame(0, 253, row))));
    if (id !== 255) requests.push([uid, id, wantsAnswer ? "ack" : "noack", hex].join(" ").trimEnd());
    const queue = queues[id] ?? [id === 255 ? identityHex(identifier) : ""];
    const reply = queue.length > 1 ? queue.shift() : queue[0];
    if (reply !== null) answer(reply.error ? "" : reply, reply.error);
    if (id === 255 && callbacks && !served.has(socket) && served.add(socket)) {
      socket.write(Buffer.concat(callbacks.map(([callback, payload, from = XYZ]) => frame(from, callback, payload))));
    }
  };

  const sendBytewise = (socket) => {
    const write = socket.write.bind(socket);
    socket.write = async (bytes) => {
      for (const byte of bytes) await new Promise((next) => write(Buffer.of(byte), () => setImmediate(next)));
    };
  };
  const daemon = await startRawDaemon(onRequest, { onConnect: dribble && sendBytewise, cleanUp });
  const setReplies = (lists) => {
    queues = structuredClone(lists);
  };
  return { ...daemon, requests, setReplies };
}
