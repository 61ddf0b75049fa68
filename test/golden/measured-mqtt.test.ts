// Replays what Tinkerforge's MQTT bindings 2.0.17 were measured to do. A case with `differs` is ours on purpose.
import { describe, test } from "vitest";
import { startMeasuredBridge } from "./measured-bridge.ts";
import { readGroups } from "./measured-cases.ts";

const TOKEN = /"(?:[^"\\]|\\.)*"|-?\d[\d.e+-]*/gi;

/** JSON as data. A number keeps all its digits and whether it is a float, and an error loses its wording, which is ours. */
function meaningOf(text) {
  const tag = (token) => {
    if (token.startsWith('"')) return token;
    return JSON.stringify(/^-?\d+$/.test(token) ? { integer: token } : { float: Number(token) });
  };
  return JSON.parse(text.replace(TOKEN, tag), (key, value) => (key === "_ERROR" && value ? "…" : value));
}

/** Messages keep their order within a topic, unless a step is `ordered`, and requests within a device. */
function comparable({ messages = [], requests = [], exit }, isOrdered) {
  const sorted = isOrdered ? messages : messages.toSorted(([a], [b]) => a.localeCompare(b));
  return {
    messages: sorted.map(([topic, text, flags]) => [topic, meaningOf(text), flags]),
    requests: requests.toSorted((a, b) => Number.parseInt(a, 10) - Number.parseInt(b, 10)),
    exit,
  };
}

/** The cases of one `group` share a bridge. */
async function replay(cases, { expect, onTestFinished }) {
  const bridge = await startMeasuredBridge(cases[0], onTestFinished);
  const notice = (name) => [[`${bridge.prefix}callback/bindings/${name}`, "null"]];
  const check = async (label, step) => {
    const seen = await bridge.play(step);
    const wanted = { messages: seen.messages, ...step.expect };
    expect(comparable(seen, step.ordered), label).toEqual(comparable(wanted, step.ordered));
    expect(seen.prints, label).toBe(step.expect.prints === true);
  };
  await check("the start", { expect: cases[0].start ?? { messages: notice("restart") } });
  for (const { id, steps = [] } of cases) {
    for (const [index, step] of steps.entries()) await check(`${id}, step ${index + 1}`, step);
  }
  if (bridge.isRunning())
    await check("the end", { signal: "SIGTERM", expect: { messages: notice("shutdown"), exit: 0 } });
}

describe.concurrent.each(["mqtt-rules", "mqtt-every-function"])("%s", (file) => {
  for (const [name, cases] of readGroups(file, ({ group, id }) => group ?? id)) {
    test(name, (context) => replay(cases, context));
  }
});
