import { text } from "node:stream/consumers";
import { connect } from "../cli/client/index.ts";
import { encodePacket } from "../cli/protocol/packet.ts";
import { decodeUid } from "../cli/protocol/uid.ts";
import { inTurns, node, report, simulate } from "./support.ts";

const GETTERS = 5000;
const BLOCKS = 60;
const BLOCK_SIZE = 5000;
const TEMPERATURE_CALLBACK = 4;

export async function library(): Promise<void> {
  const { daemon, port } = await simulate({ XYZ: "temperature-v2-bricklet", Led: "led-strip-v2-bricklet" });
  const header = { uid: decodeUid("XYZ"), id: TEMPERATURE_CALLBACK };
  const block = Buffer.concat(
    Array.from({ length: BLOCK_SIZE }, (_, value) => encodePacket(header, Buffer.of(value, value >> 8))),
  );
  const [sensor] = daemon.devices;
  sensor?.on(
    "call",
    (name) => name === "get-chip-temperature" && sensor.emit("packets", Buffer.concat(Array(BLOCKS).fill(block))),
  );

  let wrong = 0;
  const race = async (job: string, count: number): Promise<number> => {
    const contestant = (who: string) => async (): Promise<number> => {
      const [ms = Number.NaN, mistakes = count] = (
        await text(node(["bench/baselines/library.cjs", who, port, job, count]).stdout)
      )
        .split(" ")
        .map(Number);
      if (who === "ours") wrong += mistakes;
      return ms;
    };
    const times = await inTurns(5, { ours: contestant("ours"), official: contestant("official") });
    return times.official / times.ours;
  };
  report("Getters of the library, faster than the official package", await race("getters", GETTERS), "x", {
    atLeast: 1,
  });
  report(
    "Callbacks of the library, faster than the official package",
    await race("callbacks", BLOCKS * BLOCK_SIZE),
    "x",
    { atLeast: 5 },
  );

  const stack = await connect({ host: "127.0.0.1", port });
  const strip = await stack.device("led-strip-v2-bricklet", "Led");
  const isEchoed = async (_: unknown, level: number): Promise<boolean> => {
    const [, { value }] = await Promise.all([strip.setLedValues(0, Array(70).fill(level)), strip.getLedValues(0, 70)]);
    return value.every((each) => each === level);
  };
  wrong += (await Promise.all(Array.from({ length: 100 }, isEchoed))).filter((isRight) => !isRight).length;
  report("Wrong answers there, and of 100 streamed calls at once", wrong, "", { atMost: 0 });
  await stack.close();
  await daemon.close();
}
