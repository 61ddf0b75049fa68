import { once } from "node:events";
import { connect } from "node:net";
import { encodePacket } from "../../cli/protocol/packet.ts";
import { decodeUid } from "../../cli/protocol/uid.ts";
import { inTurns, report, serve } from "../support.ts";
import { ask, type Site } from "./site.ts";

const ROUNDS = 21;
const TRIPS = 400;
const GET_TEMPERATURE = 1;
const READING = '{"temperature": 2300}';

export async function getters(site: Site): Promise<void> {
  const daemon = await serve(["simulate", "--device", "temperature-v2-bricklet:Tmp"]);
  site.onClose(() => daemon.child.kill());
  await site.startBridge("one", daemon.port);
  const socket = connect({ host: "127.0.0.1", port: daemon.port, noDelay: true });
  site.onClose(() => socket.destroy());
  const topic = (action: string, uid: string): string => `one/${action}/temperature_v2_bricklet/${uid}/get_temperature`;
  const bare = await site.connect("bare/response");
  const client = await site.connect(topic("response", "Tmp"));
  const packet = encodePacket({ uid: decodeUid("Tmp"), id: GET_TEMPERATURE, sequence: 1, responseExpected: true });
  const getter = async (): Promise<void> => {
    const answer = await ask(client, topic("request", "Tmp"));
    if (answer !== READING) throw new Error(`the getter answered ${answer}`);
  };

  const times = await inTurns(ROUNDS, {
    direct: () =>
      meanMs(() => {
        socket.write(packet);
        return once(socket, "data");
      }),
    echo: () => meanMs(() => ask(bare, "bare/request", READING)),
    bridge: () => meanMs(getter),
  });
  report("Direct round trip to the daemon", 1000 * times.direct, " µs");
  report("Bare echo through the broker", 1000 * times.echo, " µs");
  report("A getter through the bridge, against their sum", times.bridge / (times.direct + times.echo), "x", {
    atMost: 1.5,
  });

  // Each getter is timed alone, since a mean of many would hide one long stall.
  const afterAbsent = await inTurns(ROUNDS, {
    getter() {
      client.publish(topic("request", "Gone"), "");
      return meanMs(getter, 1);
    },
  });
  report("Added to a getter by a request to an absent device just before", afterAbsent.getter - times.bridge, " ms", {
    atMost: 10,
  });
}

async function meanMs(trip: () => Promise<unknown>, count = TRIPS): Promise<number> {
  const startedAt = performance.now();
  for (let done = 0; done < count; done++) await trip();
  return (performance.now() - startedAt) / count;
}
