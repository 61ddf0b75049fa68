import { createSocket } from "node:dgram";
import { once } from "node:events";
import fc from "fast-check";
import { Packet } from "sacn";
import { describe, expect, onTestFinished, test } from "vitest";
import { ARTNET_RULES, decodeArtDmx } from "../../cli/dmx/network/artnet.ts";
import { openReceiver } from "../../cli/dmx/network/receiver.ts";
import { decodeSacn, SACN_RULES } from "../../cli/dmx/network/sacn.ts";
import { Sources } from "../../cli/dmx/network/sources.ts";
import { theatre } from "./support.ts";

const artNet = (hex) => Buffer.concat([Buffer.from("Art-Net\0"), Buffer.from(hex.replaceAll(" ", ""), "hex")]);

const DESK = { address: "127.0.0.1", port: 1 };

/** Built by the `sacn` package; `patch` overwrites single bytes. */
function sacn(level, { sender = 1, sequence = 0, priority = 100, universe = 7, patch = {} } = {}) {
  const { buffer } = new Packet({
    universe,
    sequence,
    priority,
    payload: { 1: level },
    useRawDmxValues: true,
    cid: Buffer.alloc(16, sender),
  });
  return Object.assign(buffer, patch);
}

async function udp(port = 0, reuseAddr = false) {
  const socket = createSocket({ type: "udp4", reuseAddr });
  onTestFinished(() => void socket.close());
  await once(socket.bind(port, "127.0.0.1"), "listening");
  return socket;
}

describe("sACN", () => {
  test.each([
    [{ 125: 0xdd }, [["with a start code other than 0", "the first had 0xdd"]]],
    [{ 112: 0x80 }, [["marked as preview"]]],
    [{}, []],
  ])("says why it takes no levels from a packet with the bytes %j", (patch, expected) => {
    const reasons = [];
    decodeSacn(sacn(9, { patch }), 7, (...reason) => reasons.push(reason));
    expect(reasons).toEqual(expected);
  });

  test("says that it ignores a sender of a lower priority", () => {
    const reasons = [];
    const sources = new Sources(SACN_RULES, (reason) => reasons.push(reason));
    for (const packet of [sacn(1), sacn(2, { sender: 2, priority: 99 })]) sources.accept(decodeSacn(packet, 7), 0);
    expect(reasons).toEqual(["of a lower priority than another sender's"]);
  });

  function levelsAfter(packets, laterMs = 0) {
    const sources = new Sources(SACN_RULES);
    return packets.map((packet) => {
      const update = decodeSacn(packet, 7);
      if (update) sources.accept(update, 0);
      return sources.merged(laterMs)?.[0];
    });
  }

  test.each([
    ["another universe", { universe: 8 }],
    ["per-channel priorities", { patch: { 125: 0xdd } }],
    ["preview data", { patch: { 112: 0x80 } }],
    ["a repeated sequence number", { sequence: 50 }],
    ["a straggler", { sequence: 31 }],
    ["a lower priority", { sender: 2, priority: 99 }],
  ])("ignores %s", (_name, options) => {
    expect(levelsAfter([sacn(1, { sequence: 50 }), sacn(9, { sequence: 51, ...options })])).toEqual([1, 1]);
  });

  test("follows a sequence round 255 and across a restart", () => {
    expect(levelsAfter([sacn(1, { sequence: 255 }), sacn(2, { sequence: 0 }), sacn(3, { sequence: 236 })])).toEqual([
      1, 2, 3,
    ]);
  });

  test("merges equals by the highest level, prefers a higher priority, and drops an ended stream at once", () => {
    const ended = sacn(200, { sender: 3, priority: 150, sequence: 1, patch: { 112: 0x40 } });
    expect(levelsAfter([sacn(9), sacn(5, { sender: 2 }), sacn(1, { sender: 3, priority: 150 }), ended])).toEqual([
      9, 9, 1, 9,
    ]);
  });

  test("loses a source after 2.5 s", () => {
    expect([levelsAfter([sacn(1)], 2500), levelsAfter([sacn(1)], 2501)]).toEqual([[1], [undefined]]);
  });
});

describe("Art-Net", () => {
  test("takes the smaller of the stated length and the bytes there are, for its own port-address only", () => {
    const levels = (hex) => decodeArtDmx(artNet(hex), 0x0123, DESK)?.levels.toString("hex");
    expect(
      [
        "0050 000e 0000 2301 0002 aabbcc",
        "0050 000e 0000 2301 0200 aabb",
        "0050 000e 0000 2300 0002 aabb",
        "0050 000d 0000 2301 0002 aabb",
      ].map(levels),
    ).toEqual(["aabb", "aabb", undefined, undefined]);
  });

  // Each packet is its source port, its sequence and Physical bytes, its levels, and perhaps its time.
  test.each([
    ["merges two Physical inputs", ["1 0000 b400", "2 0001 005a"], "b45a"],
    ["merges two ports that keep sending", ["1 0000 b400", "2 0000 005a", "1 0000 b400", "2 0000 0050"], "b450"],
    ["lets each run of a script replace the last", ["1 0300 ffff", "2 0200 8080", "3 0100 01"], "0180"],
    ["keeps a sender's levels past a short packet", ["1 0000 01020304", "2 0001 00000001", "1 0000 0909"], "09090304"],
    ["drops a late packet", ["1 0900 01", "1 0800 02"], "01"],
    ["drops a late packet from before 255", ["1 fe00 01", "1 0100 02", "1 ff00 03"], "02"],
    ["takes a sender that does not count", ["1 0100 01", "1 0100 02", "1 0000 03"], "03"],
    ["takes a sender that starts again", ["1 0900 01", "1 0100 02 1000"], "02"],
  ])("%s", (_name, packets, wanted) => {
    const sources = new Sources(ARTNET_RULES);
    for (const [port, header, levels, atMs = 0] of packets.map((packet) => packet.split(" "))) {
      const packet = artNet(`0050 000e ${header} 0000 0200 ${levels}`);
      sources.accept(decodeArtDmx(packet, 0, { ...DESK, port: Number(port) }), Number(atMs));
    }
    expect(Buffer.from(sources.merged(1000)).toString("hex")).toBe(wanted);
  });

  test("merges two senders and ignores a third", () => {
    const sources = new Sources(ARTNET_RULES);
    for (const level of [1, 2, 3]) {
      sources.accept({ source: String(level), priority: 0, levels: Uint8Array.of(level) }, 0);
    }
    expect([...sources.merged(0)]).toEqual([2]);
  });
});

test("no cut or damaged packet makes a decoder throw", () => {
  fc.assert(
    fc.property(
      fc.constantFrom(sacn(1), artNet("0050 000e 0000 0700 0002 aabb")),
      fc.nat(640),
      fc.nat(130),
      fc.nat(255),
      (packet, length, at, byte) => {
        const damaged = Object.assign(Buffer.from(packet), { [at]: byte }).subarray(0, length);
        for (const update of [decodeSacn(damaged, 7), decodeArtDmx(damaged, 7, DESK)]) {
          expect(update?.levels?.length ?? 0).toBeLessThanOrEqual(512);
        }
      },
    ),
  );
});

describe("the receiver", () => {
  async function listening(port = 0) {
    const desk = await udp();
    const controller = await udp();
    const warnings = [];
    const receiver = await openReceiver({
      protocol: "Art-Net",
      universe: 0x123,
      address: "127.0.0.1",
      port,
      controllerPort: controller.address().port,
      uid: "Dmx",
      warn: (message) => warnings.push(message),
    });
    onTestFinished(receiver.close);
    const send = (packet) => desk.send(packet, receiver.bound.port, "127.0.0.1");
    const poll = () => {
      send(artNet("0020 000e 0000"));
      return Promise.all([desk, controller].map(async (socket) => (await once(socket, "message"))[0]));
    };
    return { ...receiver, warnings, send, poll };
  }

  test("answers an ArtPoll as an output node of its universe, at both ports", async () => {
    const [reply, copy] = await (await listening()).poll();
    expect([reply.length, reply.toString("hex", 8, 20), reply[174], reply[190]]).toEqual([
      239,
      "00217f000001361900000102",
      0x80,
      0x23,
    ]);
    const textAt = (start, end) => reply.toString("latin1", start, end).replace(/\0+$/, "");
    expect([textAt(0, 8), textAt(26, 44), textAt(44, 108)]).toEqual([
      "Art-Net",
      "DMX Dmx",
      "Tinkerforge DMX Bricklet Dmx",
    ]);
    expect([reply.readUInt16BE(20), reply.readUInt16BE(172), reply[182]]).toEqual([0xff, 1, 0]);
    expect(reply.toString("hex", 207, 213)).toBe("7f0000010108");
    expect(copy).toEqual(reply);
  });

  test("shares its port in either order, and knows when it comes second", async () => {
    const first = await listening();
    await udp(first.bound.port, true);
    expect([first.isShared, (await listening(first.bound.port)).isShared]).toEqual([false, true]);
  });

  test("is refused a port that is not shared", async () => {
    await expect(listening((await udp()).address().port)).rejects.toThrow("the port is in use");
  });

  test("says once for each reason that it ignores packets", async () => {
    const { send, poll, warnings } = await listening();
    const headers = ["0000 0100", "0000 0200", "0900 2301", "0800 2301", "0700 2301", "0001 2301", "0002 2301"];
    for (const header of headers) send(artNet(`0050 000e ${header} 0002 aabb`));
    send("hello");
    await poll();
    expect(warnings).toEqual([
      "ignoring packets for other universes (the first was for 1)",
      "ignoring packets that are out of sequence",
      "ignoring packets of further senders, as only 2 are merged",
      "ignoring packets that are not Art-Net (from 127.0.0.1)",
    ]);
  });
});

describe("the bridge", () => {
  async function bridged(option) {
    const stage = await theatre();
    const bridge = stage.dmx(`bridge ${option} --port 0`);
    const port = Number((await bridge.stderr.until(/on 127.0.0.1:(\d+)/))[1]);
    const desk = createSocket("udp4");
    await once(desk.bind(0, "127.0.0.1"), "listening");
    onTestFinished(() => bridge.interrupt().then(() => void desk.close()));
    return { ...stage, send: (packet) => desk.send(packet, port, "127.0.0.1") };
  }

  test("warns if another program has its port", async () => {
    const other = await udp(0, true);
    const bridge = (await theatre()).dmx(`bridge --artnet 1 --port ${other.address().port}`);
    await bridge.stderr.until(/bridging/);
    expect((await bridge.interrupt()).stderr).toContain("another program shares this port");
  });

  test("leaves a channel set from the shell alone until the desk moves it", async () => {
    const { send, dmx, frameWhere } = await bridged("--sacn 7");
    send(sacn(10));
    await frameWhere((frame) => frame[0] === 10);
    await dmx("channels 1=99").done;
    send(sacn(10, { sequence: 1, patch: { 127: 5 } }));
    expect((await frameWhere((frame) => frame[1] === 5))[0]).toBe(99);
    send(sacn(11, { sequence: 2 }));
    expect(await frameWhere((frame) => frame[0] === 11)).toHaveLength(512);
  });
});
