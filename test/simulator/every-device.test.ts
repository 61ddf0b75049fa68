import { expect, test } from "vitest";
import { DEVICE_NAMES, loadDevice } from "../../cli/protocol/catalog.ts";
import { decodePacket, encodePacket, payloadOf } from "../../cli/protocol/packet.ts";
import { decodePayload, encodePayload } from "../../cli/protocol/payload.ts";
import { initialValue, isAllowed } from "../../cli/simulator/generic/values.ts";
import { MODELS } from "../../cli/simulator/models/index.ts";
import { StackBuilder } from "../../cli/simulator/stack.ts";

async function bench(name, onTestFinished) {
  const table = await loadDevice(name);
  const device = new StackBuilder().add({ table, uid: "XYZ" });
  onTestFinished(() => device.stop());
  const send = (message, inputs = message.request.map(initialValue)) => {
    const request = encodePacket(
      { uid: device.uid, id: message.id, sequence: 1 },
      encodePayload(message.request, inputs),
    );
    const response = decodePacket(device.handle(decodePacket(request, 0)), 0);
    return response.errorCode || decodePayload(message.response, payloadOf(response));
  };
  return { table, device, send };
}

/** An allowed value other than the one at power-up, where there is one. */
function otherValue(field) {
  const start = initialValue(field);
  const candidates = [
    ...Object.values(field.symbols?.values ?? {}),
    ...({ boolean: [!start], number: [Number(start) === 0 ? 1 : Number(start) - 1], bigint: [1n] }[typeof start] ?? []),
  ];
  return candidates.find((value) => !field.length && value !== start && isAllowed(field, value)) ?? start;
}

test.for(DEVICE_NAMES)("%s answers every function, in range", async (name, { onTestFinished }) => {
  const { table, send } = await bench(name, onTestFinished);
  // Getters go first, since a setter may accept more than its getter is documented to return.
  for (const message of table.functions.toSorted((a, b) => b.response.length - a.response.length)) {
    const outputs = send(message);
    // A model may refuse a call that makes no sense in its state, but must not fail.
    if (outputs === 1 && MODELS[name]) continue;
    expect(outputs, message.name).toBeInstanceOf(Array);
    const strays = message.response.filter(
      (field, index) => !field.role && message.id !== 255 && !isAllowed(field, outputs[index]),
    );
    if (!MODELS[name]) expect(strays, message.name).toEqual([]);
  }
  expect(send({ id: 200, request: [], response: [] })).toBe(2);
  expect(send({ id: 255, request: [{ type: "uint8" }], response: [] }, [0])).toBe(1);
});

test.for(DEVICE_NAMES.filter((name) => !MODELS[name]))(
  "%s returns what its setters stored",
  async (name, { onTestFinished }) => {
    const { table, send } = await bench(name, onTestFinished);
    const shape = (fields) => fields.map((field) => `${field.name} ${field.type}`).join();
    const pairs = table.functions.flatMap((getter) => {
      const setter = table.functions.find((each) => each.name === getter.name.replace(/^get-/, "set-") && !each.stream);
      return setter && setter !== getter && shape(setter.request) === shape([...getter.request, ...getter.response])
        ? [[setter, getter]]
        : [];
    });
    const written = {};
    const read = {};
    for (const [setter, getter] of pairs) {
      const inputs = setter.request.map(otherValue);
      send(setter, inputs);
      written[getter.name] = decodePayload(
        getter.response,
        encodePayload(
          getter.response,
          inputs
            .slice(getter.request.length)
            .map((value, index) => value.slice?.(0, getter.response[index].length) ?? value),
        ),
      );
      read[getter.name] = send(getter, inputs.slice(0, getter.request.length));
    }
    expect(read).toEqual(written);
  },
);

test.for(DEVICE_NAMES.filter((name) => !MODELS[name]))(
  "%s sends each callback that has a period",
  async (name, { onTestFinished }) => {
    const { table, device, send } = await bench(name, onTestFinished);
    const awaited = new Set();
    device.on("packets", (bytes) => awaited.delete(table.callbacks.find(({ id }) => id === bytes[5]).name));
    for (const callback of table.callbacks) {
      const setter = table.functions.find((each) =>
        new RegExp(`^set-${callback.name}(-callback)?-(period|configuration)$`).test(each.name),
      );
      if (!setter?.request.some((field) => field.name === "period")) continue;
      awaited.add(callback.name);
      send(
        setter,
        setter.request.map((field) => (field.name === "period" ? 1 : initialValue(field))),
      );
    }
    await expect.poll(() => [...awaited], { interval: 3 }).toEqual([]);
  },
);
