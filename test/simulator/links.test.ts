import { once } from "node:events";
import { describe, expect, test, vi } from "vitest";
import { frame, XYZ } from "../support/raw-daemon.ts";
import { startSimulator } from "../support/simulator.ts";
import { announcements, openRaw, pass, passUntil, STATUS_LED, useFakeClock } from "./raw-client.ts";

const STACK = ["master-brick:Mst", "temperature-v2-bricklet:XYZ", "lcd-20x4-bricklet:Lcd"];
const RESET = 243;
const FLOOD_ID = 99;
const BLOCK_PACKETS = 1000;

async function start(link) {
  useFakeClock();
  const daemon = await startSimulator(STACK, { link });
  const client = await openRaw(daemon);
  await client.call(XYZ, 255);
  client.packets.length = 0;
  return { daemon, client };
}

describe("a restarted 7-pole Bricklet", () => {
  test.each(["usb", "ethernet", "wifi"])("answers at once over %s, and announces itself 1 s later", async (link) => {
    const { client } = await start(link);
    await client.call(XYZ, RESET);
    await client.call(XYZ, 255);
    await pass(800);
    expect(announcements(client)).toEqual([]);
    await pass(200);
    expect(announcements(client)).toEqual(["XYZ connected"]);
  });

  test.each([undefined, "30ms"])("announces itself at once with the link %s", async (link) => {
    const { client } = await start(link);
    await client.call(XYZ, RESET);
    await pass(30);
    expect(announcements(client)).toEqual(["XYZ connected"]);
  });

  test("comes after a 10-pole one, and not at all if it is unplugged again", async () => {
    const { daemon, client } = await start("usb");
    for (const uid of ["XYZ", "Lcd"]) {
      daemon.device(uid).setPlugged(false);
      daemon.device(uid).setPlugged(true);
    }
    await pass(500);
    daemon.device("XYZ").setPlugged(false);
    await pass(2000);
    expect(announcements(client)).toEqual([
      "XYZ disconnected",
      "Lcd disconnected",
      "Lcd connected",
      "XYZ disconnected",
    ]);
  });
});

describe("a client that stops reading", () => {
  /** Sends numbered callbacks until the first client's socket is full. */
  async function stall(link) {
    const { daemon, client: stuck } = await start(link);
    const other = await openRaw(daemon);
    await other.call(XYZ, STATUS_LED.set, "01");
    stuck.socket.pause();
    let sent = 0;
    const flood = async () => {
      const block = Array.from({ length: BLOCK_PACKETS }, () => frame(XYZ, FLOOD_ID, "00".repeat(72)));
      for (const packet of block) packet.writeUInt32LE(sent++, 8);
      daemon.device("XYZ").emit("packets", Buffer.concat(block));
      await pass(20);
    };
    // The system may still enlarge a socket's buffers after they were first full.
    for (let fullRounds = 0; fullRounds < 5; fullRounds = daemon.sockets[0].writableLength > 0 ? fullRounds + 1 : 0) {
      await flood();
    }
    return { daemon, stuck, other, flood, last: () => sent - 1 };
  }
  const numbers = ({ packets }) =>
    packets.filter(({ id }) => id === FLOOD_ID).map(({ payload }) => payload.readUInt32LE());
  const answers = ({ packets }) => packets.filter(({ id }) => id === STATUS_LED.get).map(({ payload }) => payload[0]);

  test.each([
    ["ethernet", 15_000],
    ["wifi", 60_000],
  ])("over %s holds up the others, and after %i ms all goes on when it reads", async (link, stallMs) => {
    const { stuck, other, last } = await stall(link);
    other.ask(XYZ, STATUS_LED.get);
    await pass(100);
    await pass(stallMs);
    expect(answers(other)).toEqual([]);
    stuck.socket.resume();
    await passUntil(() => answers(other).length > 0 && numbers(stuck).at(-1) === last());
    expect([numbers(stuck).length, numbers(other).length]).toEqual([last() + 1, last() + 1]);
    await pass(60_000);
    expect(await other.call(XYZ, STATUS_LED.get)).toBe("01");
  });

  test("frees the others when it leaves", async () => {
    const { stuck, other } = await stall("ethernet");
    stuck.socket.destroy();
    expect(await other.call(XYZ, STATUS_LED.get)).toBe("01");
    await pass(60_000);
    expect(await other.call(XYZ, STATUS_LED.get)).toBe("01");
  });

  test("over ethernet resets the stack after 16 s", async () => {
    const { daemon, other } = await stall("ethernet");
    const closed = once(other.socket, "close");
    vi.advanceTimersByTime(16_000);
    expect(daemon.sockets.map(({ destroyed }) => destroyed)).toEqual([true, true]);
    await closed;
    const next = await openRaw(daemon);
    next.ask(XYZ, STATUS_LED.get);
    await passUntil(() => next.packets.length > 0);
    expect([announcements(next), answers(next)]).toEqual([["XYZ connected"], []]);
    expect(await next.call(XYZ, STATUS_LED.get)).toBe(STATUS_LED.initial);
  });

  test("over usb loses all but the newest 32,768 packets, and harms nobody else", async () => {
    const { daemon, stuck, other, flood, last } = await stall("usb");
    for (let round = 0; round < 40; round++) await flood();
    expect(await other.call(XYZ, STATUS_LED.get)).toBe("01");
    expect(numbers(other).length).toBe(last() + 1);
    expect(daemon.sockets[0].writableLength).toBeLessThan(200_000);
    stuck.socket.resume();
    await passUntil(() => numbers(stuck).at(-1) === last());
    const afterGap = numbers(stuck).filter((number, index) => number !== index);
    expect([afterGap.length, afterGap[0]]).toEqual([32_768, last() - 32_767]);
  });

  test("over wifi makes no more than 32,768 packets wait", async () => {
    const { stuck, other, flood, last } = await stall("wifi");
    for (let round = 0; round < 40; round++) await flood();
    stuck.socket.resume();
    await passUntil(() => numbers(other).at(-1) === last());
    expect(numbers(other).filter((number, index) => number !== index).length).toBeLessThanOrEqual(32_768);
    expect(numbers(other).length).toBeLessThan(last());
  });
});
