// Roles and named ranges come from what a channel can do, never from what it is called.
import { foldName, withUniqueNames } from "../../../files/names.ts";
import { EMITTERS, type Range, type RangeKind, type Role } from "../profile.ts";
import { capabilitiesOf, type OflCapability, type OflChannel, type OflFixture } from "./schema.ts";

const CONTINUOUS =
  /^(Intensity|ColorIntensity|ColorTemperature|Pan|Tilt|PanTiltSpeed|Zoom|Focus|Iris|Frost|BeamAngle|BeamPosition|Blade\w+|Fog|FogOutput|Speed|Time|Effect(Speed|Duration)|SoundSensitivity|Generic)$/;
const STANDSTILL = /^(stop|0(Hz|%|bpm))$/;
const DARK = /^(off|0(%|lm))$/;
const BRIGHTNESS_WORDS: Readonly<Record<string, number>> = { off: 0, dark: 1, bright: 100 };

export function roleOf(channel: OflChannel): Role {
  const capabilities = capabilitiesOf(channel).filter(({ type }) => type !== "NoFunction");
  const has = (wanted: string): boolean => capabilities.some(({ type }) => type === wanted);
  const colours = new Set(
    capabilities.map(({ type, color = "" }) => (type === "ColorIntensity" ? foldName(color) : "")),
  );
  const emitter = colours.size === 1 ? EMITTERS.find((name) => colours.has(name)) : undefined;
  if (emitter) return emitter;
  if (capabilities.some(({ type, brightness }) => type === "Intensity" && !brightness)) return "dimmer";
  if (has("ShutterStrobe") || has("Intensity")) return "shutter";
  return capabilities.every(({ type }) => CONTINUOUS.test(type)) ? "level" : "selector";
}

/** How many bytes the channel's own numbers are written in. */
export function statedBytes({ dmxValueResolution, fineChannelAliases }: OflChannel): number {
  return dmxValueResolution ? Number.parseInt(dmxValueResolution, 10) / 8 : 1 + fineChannelAliases.length;
}

/** A capability's values when the channel has `bytes` slots. */
export function spanOf(channel: OflChannel, { dmxRange }: OflCapability, bytes: number): [from: number, to: number] {
  if (!dmxRange) return [0, 256 ** bytes - 1];
  const factor = 256 ** (bytes - statedBytes(channel));
  const [from, to] = dmxRange;
  if (factor >= 1) return [from * factor, (to + 1) * factor - 1];
  const end = Math.floor(to * factor);
  return [Math.min(Math.ceil(from * factor), end), end];
}

/** With `hasShutter`, a strobe speed channel only tunes a strobe that the shutter starts. */
export function rangesOf(
  fixture: OflFixture,
  key: string,
  channel: OflChannel,
  bytes: number,
  hasShutter: boolean,
): Range[] {
  const ranges = capabilitiesOf(channel).flatMap((capability): Range[] => {
    const [from, to] = spanOf(channel, capability, bytes);
    const kind = kindOf(capability, hasShutter);
    const range = { name: nameOf(fixture, key, capability), from, to, kind, isReversed: isReversed(capability) };
    if (kind !== "strobe" || from === to || !STANDSTILL.test(capability.speedStart ?? "")) return [range];
    return [
      { name: "off", from, to: from, kind: "idle" },
      { ...range, from: from + 1 },
    ];
  });
  return withUniqueNames(ranges);
}

function kindOf(capability: OflCapability, hasShutter: boolean): RangeKind {
  const { type, shutterEffect, brightness, speed = "", effectName = "", comment = "" } = capability;
  if (type === "NoFunction") return "idle";
  if (shutterEffect === "Open") return "open";
  if (shutterEffect === "Closed") return "closed";
  if (type === "ShutterStrobe" || (type === "StrobeSpeed" && !hasShutter)) {
    return STANDSTILL.test(speed) ? "idle" : "strobe";
  }
  if (type === "Intensity" && brightness) return DARK.test(brightness) ? "closed" : "open";
  const label = `${effectName} ${comment}`;
  const isEffect = /^(Effect|ColorPreset|Generic|WheelSlot|IrisEffect)$/.test(type);
  if (isEffect && /strob/i.test(label) && !/\b(no|without|off)\b/i.test(label)) return "strobe";
  return CONTINUOUS.test(type) ? "level" : "choice";
}

function isReversed({ brightnessStart = "off", brightnessEnd = "bright" }: OflCapability): boolean {
  const amount = (text: string): number => BRIGHTNESS_WORDS[text] ?? Number.parseFloat(text);
  return amount(brightnessStart) > amount(brightnessEnd);
}

function nameOf({ wheels }: OflFixture, key: string, capability: OflCapability): string {
  const { type, shutterEffect, effectName, effectPreset, comment, slotNumber = 0, wheel = key } = capability;
  const slot = type === "WheelSlot" ? wheels[wheel]?.slots[slotNumber - 1] : undefined;
  const name = shutterEffect ?? effectName ?? effectPreset ?? slot?.name ?? comment ?? slot?.type ?? type;
  return foldName(name.replace(/(?<=[a-z])(?=[A-Z])/g, " "));
}
