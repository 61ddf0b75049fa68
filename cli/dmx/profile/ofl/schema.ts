// The parts of an Open Fixture Library file that matter here. The format may grow, so unknown keys are ignored.
import * as v from "valibot";

const optionalText = v.fallback(v.optional(v.string()), undefined);
const colours = v.fallback(v.optional(v.array(v.string())), undefined);
const count = v.pipe(v.number(), v.integer(), v.minValue(0));

const capability = v.object({
  type: v.string(),
  dmxRange: v.optional(v.tuple([count, count])),
  switchChannels: v.optional(v.record(v.string(), v.nullable(v.string()))),
  slotNumber: v.fallback(v.optional(v.number()), undefined),
  wheel: optionalText,
  comment: optionalText,
  color: optionalText,
  shutterEffect: optionalText,
  effectName: optionalText,
  effectPreset: optionalText,
  speed: optionalText,
  speedStart: optionalText,
  brightness: optionalText,
  brightnessStart: optionalText,
  brightnessEnd: optionalText,
  colors: colours,
  colorTemperature: optionalText,
  colorTemperatureStart: optionalText,
  colorTemperatureEnd: optionalText,
  /** No part of the format: the QLC+ group, where only that has given the type. */
  qlcGroup: optionalText,
  fogOutput: optionalText,
  fogOutputStart: optionalText,
});

const channel = v.object({
  fineChannelAliases: v.optional(v.pipe(v.array(v.string()), v.maxLength(3)), []),
  dmxValueResolution: v.optional(v.picklist(["8bit", "16bit", "24bit"])),
  defaultValue: v.optional(v.union([count, v.pipe(v.string(), v.regex(/^[\d.]+%$/))]), 0),
  capability: v.optional(capability),
  capabilities: v.optional(v.array(capability), []),
});

const insert = v.object({
  repeatFor: v.union([v.array(v.string()), v.pipe(v.string(), v.regex(/^eachPixel(ABC|Group|[XYZ]{3})$/))]),
  channelOrder: v.picklist(["perPixel", "perChannel"]),
  templateChannels: v.array(v.nullable(v.string())),
});

export const OFL_FIXTURE = v.object({
  categories: v.fallback(v.optional(v.array(v.string())), undefined),
  modes: v.pipe(
    v.array(
      v.object({
        name: v.string(),
        shortName: optionalText,
        channels: v.array(v.union([v.null(), v.string(), insert])),
      }),
    ),
    v.nonEmpty(),
  ),
  availableChannels: v.optional(v.record(v.string(), channel), {}),
  templateChannels: v.optional(v.record(v.string(), channel), {}),
  wheels: v.fallback(
    v.optional(
      v.record(
        v.string(),
        v.object({ slots: v.array(v.object({ type: optionalText, name: optionalText, colors: colours })) }),
      ),
      {},
    ),
    {},
  ),
  matrix: v.optional(
    v.object({
      pixelCount: v.optional(v.tuple([count, count, count])),
      pixelKeys: v.optional(v.array(v.array(v.array(v.nullable(v.string()))))),
      pixelGroups: v.optional(v.record(v.string(), v.unknown()), {}),
    }),
  ),
});

export type OflFixture = v.InferOutput<typeof OFL_FIXTURE>;
export type OflMode = OflFixture["modes"][number];
export type OflChannel = v.InferOutput<typeof channel>;
export type OflCapability = v.InferOutput<typeof capability>;

export function capabilitiesOf({ capability: only, capabilities }: OflChannel): readonly OflCapability[] {
  return only ? [only] : capabilities;
}
