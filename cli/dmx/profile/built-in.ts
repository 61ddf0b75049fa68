import type { ChannelSpec } from "./simple-profile.ts";

const named = (...names: string[]): ChannelSpec[] => names.map((name) => ({ name }));

/** The profiles that every rig has, in the form of a rig's own. */
export const BUILT_IN_PROFILES: Readonly<Record<string, readonly ChannelSpec[]>> = {
  dimmer: named("dimmer"),
  rgb: named("red", "green", "blue"),
  rgbw: named("red", "green", "blue", "white"),
  "flood-rgb-7ch": [
    ...named("dimmer", "red", "green", "blue", "strobe"),
    {
      name: "program",
      ranges: [
        ["off", [0, 50]],
        ["preset-colours", [51, 100]],
        ["effect-1", [101, 150]],
        ["effect-2", [151, 200]],
        ["sound", [201, 255]],
      ],
    },
    ...named("speed"),
  ],
  "spot-rgbw-7ch": [
    // This dimmer strobes below about 100, so it serves as a shutter, with a margin, and the colours do the dimming.
    {
      name: "dimmer",
      role: "shutter",
      ranges: [
        ["closed", [0, 0]],
        ["strobe", [1, 127]],
        ["open", [128, 255]],
      ],
    },
    ...named("red", "green", "blue", "white", "effect", "speed"),
  ],
  "par-rgb-7ch": named("dimmer", "red", "green", "blue", "strobe", "program-1", "program-2"),
  "rgb-motion-7ch": named("red", "green", "blue", "pitch", "roll", "yaw", "opacity"),
};
