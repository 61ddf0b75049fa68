import fc from "fast-check";
import { expect, test } from "vitest";
import { TinkerforgeError } from "../../cli/protocol/errors.ts";
import { encodePacket, payloadOf } from "../../cli/protocol/packet.ts";
import { PacketReader } from "../../cli/protocol/packet-reader.ts";
import { cutAt, cuts } from "../support/cuts.ts";

const packet = fc.record({
  uid: fc.nat(2 ** 32 - 1),
  id: fc.nat(255),
  sequence: fc.nat(15),
  responseExpected: fc.boolean(),
  errorCode: fc.nat(3),
  payload: fc.uint8Array({ maxLength: 72 }).map((bytes) => Buffer.from(bytes)),
});

function readAll(chunks) {
  const reader = new PacketReader();
  const seen = [];
  try {
    for (const chunk of chunks) {
      reader.push(chunk, (each) => {
        const { bytes, start, end, ...header } = each;
        seen.push({ ...header, payload: payloadOf(each) });
      });
    }
  } catch (error) {
    expect(error).toBeInstanceOf(TinkerforgeError);
    seen.push(error.message);
  }
  return seen;
}

test("a header has the documented bytes", () => {
  const bytes = encodePacket({ uid: 188325, id: 5, sequence: 3, responseExpected: true, errorCode: 2 }, Buffer.of(9));
  expect(bytes.toString("hex")).toBe("a5df02000905388009");
});

test("packets come out whole wherever the stream is split", () => {
  fc.assert(
    fc.property(fc.array(packet), cuts, (packets, places) => {
      const stream = Buffer.concat(packets.map((each) => encodePacket(each, each.payload)));
      expect(readAll(cutAt(stream, places))).toEqual(packets);
    }),
  );
});

test("garbage gives the same packets and the same error wherever it is split", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 400, max: 90, size: "max" }), cuts, (bytes, places) => {
      expect(readAll(cutAt(Buffer.from(bytes), places))).toEqual(readAll([Buffer.from(bytes)]));
    }),
  );
});

test.each([0, 7, 81])("a length of %i is refused", (length) => {
  expect(readAll([Buffer.of(0, 0, 0, 0, length, 0, 0, 0)])).toEqual([`packet length ${length} is outside 8..80`]);
});
