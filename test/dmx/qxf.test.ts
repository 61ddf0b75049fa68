import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { findProfile } from "../../cli/dmx/profile/find-profile.ts";
import { scratchFolder } from "../support/cli.ts";

const SPOT = readFileSync(join(import.meta.dirname, "spot.qxf"), "utf8");

function load(content, mode = "full", name = "spot.QXF") {
  const folder = scratchFolder();
  writeFileSync(join(folder, name), content);
  return findProfile(name, mode, [], folder);
}

test("presets, groups, fine channels and heads give the channels", () => {
  const channels = load(SPOT).channels();
  expect(channels.map(({ name, offsets }) => `${name} ${offsets}`).join("; ")).toBe(
    "pan 0,2; tilt 1,3; intensité 4; left 5; right 6; shutter 7; show 8",
  );
  expect(channels.slice(2, 6).map(({ role }) => role)).toEqual(["dimmer", "red", "red", "shutter"]);
  expect(channels.filter(({ isPixel }) => isPixel).map(({ name }) => name)).toEqual(["left", "right"]);
  expect(channels[5].ranges.map(({ kind, to }) => `${kind} ${to}`)).toEqual(["closed 9", "open 19", "strobe 255"]);
});

test("an alias holds only within its range", () => {
  const profile = load(SPOT);
  const meaning = (show) => profile.channels([0, 0, 0, 0, 0, 0, 0, 0, show])[5].name;
  expect([0, 149, 150, 200, 201].map(meaning)).toEqual(["shutter", "shutter", "pace", "pace", "shutter"]);
});

test.each([
  ["UTF-16", Buffer.from(`\ufeff${SPOT.replaceAll("\n", "\r\n")}`, "utf16le"), "Intensité"],
  ["undeclared Latin-1", Buffer.from(SPOT, "latin1"), "Intensité"],
  ["a declared code page", Buffer.from(SPOT.replace("UTF-8", "windows-1251"), "latin1"), "Intensitй"],
])("reads %s", (_name, bytes, slot) => {
  expect(load(bytes, "small").slots).toEqual([slot]);
});

test.each([
  ['Max="9"', 'Max="300"', /line 19: Max is .300., not a whole number from 0 to 255/],
  [">Tilt low<", ">Tlt<", /line 37: the channel .Tlt. is used but not defined/],
  ['Number="6"', 'Number="5"', /line 40: .* two channels with Number 5/],
  ['Number="6"', 'Number="512"', /from 0 to 511/],
  ["</Model>", "", /not valid XML.*line \d+/],
  [/Definition>(.*)Test spot/s, 'Definition [<!ENTITY a "b">]>$1&a;', /entity isn't defined: &a;/],
  ["Test spot", "<a>".repeat(100_000), /nested too deeply/],
  ["Test spot", "x".repeat(2 ** 21), /limit of 2 MiB/],
  ["UTF-8", "runes", /encoding .runes./],
  ['Name="Full"', 'Name="Big"', /has no mode .full.; choose from .Big., .Small./],
])("refuses a damaged file, case %#", (old, replacement, message) => {
  expect(() => load(SPOT.replace(old, replacement))).toThrow(message);
});

test.each([
  ["spot.json", SPOT, /a QLC\+ fixture, whose name must end in .qxf/],
  ["spot.gdtf", "", /GDTF files are not supported/],
  ["spot.json", "PK\x03\x04....description.xml", /GDTF files are not supported/],
  ["spot.qxf", '<?xml version="1.0"?>\n<GDTF DataVersion="1.2"/>', /GDTF files are not supported/],
  ["spot.qxf", "<!DOCTYPE html><html>", /web page/],
])("names the format of a foreign %s, case %#", (name, content, message) => {
  expect(() => load(content, "full", name)).toThrow(message);
});
