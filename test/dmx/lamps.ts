// Made-up lamps in each of the three formats, and changes to try on them.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as v from "valibot";
import { applyChange } from "../../cli/dmx/look/change.ts";
import { whiteAt } from "../../cli/dmx/look/colour.ts";
import { Look } from "../../cli/dmx/look/look.ts";
import { oflProfile } from "../../cli/dmx/profile/ofl/ofl-profile.ts";
import { OFL_FIXTURE } from "../../cli/dmx/profile/ofl/schema.ts";
import { readQxfProfile } from "../../cli/dmx/profile/qxf/read-qxf.ts";
import { scratchFolder } from "../support/cli.ts";
import { rigFrom } from "./support.ts";

export const only = (type, more, defaultValue) => ({ capability: { type, ...more }, defaultValue });
export const effect = (effectName, more) => ["Effect", { effectName, ...more }];
export const shutter = (shutterEffect) => ["ShutterStrobe", { shutterEffect }];
/** Each range is `[first value, type, properties]`, and ends where the next begins. */
export const ranged = (...ranges) => ({
  capabilities: ranges.map(([from, type, more], index) => {
    return { type, ...more, dmxRange: [from, (ranges[index + 1]?.[0] ?? 256) - 1] };
  }),
});

/** An Open Fixture Library fixture. Its one mode has all channels, unless `channels` lists others. */
export function fromOfl(availableChannels, { channels = Object.keys(availableChannels), ...more } = {}) {
  const file = v.parse(OFL_FIXTURE, { availableChannels, modes: [{ name: "m", channels }], ...more });
  return { name: "it", address: 1, profile: oflProfile("file", file, file.modes[0]) };
}

export const preset = (name, kind) => ({ name, xml: `<Channel Name="${name}" Preset="${kind}"/>` });
/** Each range is `[first value, label, attributes]`, and ends where the next begins. */
export function grouped(name, group, ...ranges) {
  const xml = ranges.map(([from, label, more = ""], index) => {
    return `<Capability Min="${from}" Max="${(ranges[index + 1]?.[0] ?? 256) - 1}" ${more}>${label}</Capability>`;
  });
  return { name, xml: `<Channel Name="${name}"><Group Byte="0">${group}</Group>${xml.join("")}</Channel>` };
}
export const RGB = ["Red", "Green", "Blue"].map((name) => preset(name, `Intensity${name}`));
export const CMY = ["Cyan", "Magenta", "Yellow"].map((name) => preset(name, `Intensity${name}`));
export const DIMMER = preset("Dimmer", "IntensityMasterDimmer");
export const swatch = (hex) => `Preset="ColorMacro" Res1="${hex}"`;
export const MACROS = grouped(
  "Macros",
  "Colour",
  [0, "No function"],
  [20, "Teal", swatch("#008080")],
  [90, "White", swatch("#ffffff")],
);

export function fromQxf(channels, type = "Color Changer") {
  const slots = channels.map(({ name }, index) => `<Channel Number="${index}">${name}</Channel>`).join("");
  const path = join(scratchFolder(), "lamp.qxf");
  const definitions = channels.map(({ xml }) => xml).join("");
  writeFileSync(
    path,
    `<FixtureDefinition><Type>${type}</Type>${definitions}<Mode Name="m">${slots}</Mode></FixtureDefinition>`,
  );
  return { name: "it", address: 1, profile: readQxfProfile("lamp", path) };
}
export const fromNames = (names) =>
  rigFrom(`profiles: { p: [${names}] }\nfixtures: { it: { profile: p, address: 1 } }`).fixtures[0];

const RULES = { allowsStrobe: false, warn() {} };
export const set =
  (change, values = {}) =>
  (light, warn = RULES.warn) =>
    applyChange([light], { ...change, values: new Map(Object.entries(values)) }, { ...RULES, warn });
export const red = set({ colour: [1, 0, 0] });
export const half = set({ dimmer: 0.5 });
export const kelvin = (temperature) => set({ colour: whiteAt(temperature, false) });
export const warm = kelvin(3000);

export function levelsAfter(action, fixture, levels = []) {
  const light = new Look(levels).light(fixture);
  action(light);
  return [...light.levels];
}
