import { setTimeout as sleep } from "node:timers/promises";
import { report, simulate } from "../support.ts";
import type { Site } from "./site.ts";

const BRIDGES = 20;
const CALLS = 200;
const LOCK_TIMEOUT_MS = 20_000;

/** Every bridge has a daemon of its own with the same UID, so that only the prefix tells them apart. */
export async function manyBridges(site: Site): Promise<void> {
  const conversations = await Promise.all(Array.from({ length: BRIDGES }, (_, index) => prepare(site, index)));
  const wrong = await Promise.all(conversations.map((converse) => converse()));
  report(
    `Wrong or lost answers of ${BRIDGES} bridges on one broker, in ${BRIDGES * CALLS}`,
    wrong.reduce((sum, count) => sum + count),
    "",
    { atMost: 0 },
  );
}

/** The returned function writes and reads back values that no other bridge gets, and counts the wrong answers. */
async function prepare(site: Site, index: number): Promise<() => Promise<number>> {
  const { daemon, port } = await simulate({ Led: "led-strip-v2-bricklet" });
  site.onClose(() => daemon.close());
  const prefix = `site/${index}`;
  await site.startBridge(prefix, port);
  const client = await site.connect(`${prefix}/response/#`);
  const topic = (action: string, name: string): string => `${prefix}/${action}/led_strip_v2_bricklet/Led/${name}`;

  return async () => {
    const answers: string[] = [];
    const answered = new Promise((resolve) => {
      client.on("message", (name, payload) => {
        if (answers.push(`${name} ${payload}`) === CALLS) resolve(undefined);
      });
    });
    const expected = Array.from({ length: CALLS }, (_, call) => {
      client.publish(topic("request", "set_led_values"), JSON.stringify({ index: 0, value: [index, call] }));
      client.publish(topic("request", `get_led_values/${call}`), '{"index": 0, "length": 2}');
      return `${topic("response", `get_led_values/${call}`)} {"value": [${index}, ${call}]}`;
    });
    await Promise.race([answered, sleep(LOCK_TIMEOUT_MS, undefined, { ref: false })]);
    return expected.filter((line, call) => answers[call] !== line).length + Math.max(0, answers.length - CALLS);
  };
}
