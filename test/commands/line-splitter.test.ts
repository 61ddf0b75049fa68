import fc from "fast-check";
import { expect, test } from "vitest";
import { LineSplitter } from "../../cli/commands/lines/line-splitter.ts";
import { TelnetFilter } from "../../cli/commands/listen/telnet-filter.ts";
import { cutAt, cuts } from "../support/cuts.ts";

const LIMIT = 8;

test("lines come out the same wherever the input is split, and long ones are reported once", () => {
  fc.assert(
    fc.property(
      fc.array(fc.string({ unit: fc.constantFrom(..."ab \r"), maxLength: 3 * LIMIT })),
      cuts,
      (lines, places) => {
        const splitter = new LineSplitter(LIMIT);
        const seen = cutAt(Buffer.from(lines.map((line) => `${line}\n`).join("")), places).flatMap((chunk) =>
          splitter.push(chunk),
        );
        expect(seen.map(({ bytes, isOverlong }) => [String(bytes), isOverlong])).toEqual(
          lines.map((line) => [line.slice(0, LIMIT), line.length > LIMIT]),
        );
        expect(splitter.end()).toEqual([]);
      },
    ),
  );
});

test("telnet negotiation vanishes wherever it stands and however it is split", () => {
  const negotiation = fc
    .constantFrom("fffd03", "fffb18", "fff1", "fffa1f00500018fff0", "fffa18fffff0fff0")
    .map((hex) => ({ hex }));
  fc.assert(
    fc.property(fc.array(fc.oneof(negotiation, fc.constantFrom("call é", "\r\n"))), cuts, (parts, places) => {
      const filter = new TelnetFilter();
      const bytes = Buffer.concat(parts.map((part) => (part.hex ? Buffer.from(part.hex, "hex") : Buffer.from(part))));
      const kept = Buffer.concat(cutAt(bytes, places).map((chunk) => filter.push(chunk)));
      expect(String(kept)).toBe(parts.filter((part) => !part.hex).join(""));
    }),
  );
});
