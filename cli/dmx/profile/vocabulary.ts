// The words that leaflets use for channels and their ranges. Every name here is folded: `red-dimmer`.
import type { Role } from "./profile.ts";

const word = (pattern: string): RegExp => new RegExp(`(?<![a-z])(${pattern})(?![a-z])`);
/** A lone letter is a colour only if nothing else is said: `a`, `r2`, `b-dimmer`. */
const letter = (initial: string): RegExp => new RegExp(`^(\\d+-?)?${initial}(-?\\d+)?(-(dim|dimmer|intensity|led))?$`);

const COLOURS: readonly (readonly [RegExp, Role])[] = [
  [word("warm-?white|white-warm|warm|ww|tungsten"), "warm-white"],
  [word("(cold|cool)-?white|white-(cold|cool)|cold|cool|cw|daylight"), "cold-white"],
  [word("uv|ultra-?violet|black-?light"), "uv"],
  ...(["red", "green", "blue", "white", "amber"] as const).flatMap((role) => [
    [word(role), role] as const,
    [letter(role.charAt(0)), role] as const,
  ]),
  ...(["lime", "indigo", "cyan", "magenta", "yellow"] as const).map((role) => [word(role), role] as const),
];

export const LASER = word("lasers?");
export const MOTION = word("pan|tilt|move|movement|motor|rotation|position|zoom|focus|iris|frost|prism|gobos?|fan");
/** A channel that only tunes something else. */
export const TUNING = word("speed|sensitivity|time|xfade|curves?|frost|ct[oc]");
export const FLASHING = /strob|flash|blink/;
const DIMMER = word("dimmer|dimming|dim|intensity|brightness|master");

/** The first match decides. */
const ROLE_NAMES: readonly (readonly [RegExp, Role])[] = [
  [/(strob|flash).*(speed|rate|freq)/, "flash-rate"],
  [/strob|shutter|flash/, "shutter"],
  [word("speed|curve|time|duration|sensitivity|fan|tint|green-magenta|correction"), "level"],
  [word("fog|fogger|haze|hazer|smoke|pump"), "fog"],
  [word("hue"), "hue"],
  [word("saturation|sat"), "saturation"],
  [word("cct|ctc|cto|kelvin|temperature|colou?r-temp|warm-(cold|cool)|(cold|cool)-warm"), "temperature"],
  [/^(colou?r-)?(cross|x)-?fade(-to-colou?r)?$/, "crossfade"],
  [word("gobos?|prism|control|reset"), "selector"],
  [word("colou?r-(wheel|presets?|macros?)"), "colour-wheel"],
  [word("programs?|programmes?|modes?|effects?|fx|macros?|functions?|auto|sound|shows?|chases?"), "program"],
  [word("presets?|wheel"), "selector"],
  [word("pan|tilt|zoom|focus|iris|frost|rotation|pitch|roll|yaw|opacity"), "level"],
];

export function roleByName(name: string): Role | undefined {
  return (
    ROLE_NAMES.find(([pattern]) => pattern.test(name))?.[1] ??
    colourByName(name) ??
    (DIMMER.test(name) ? "dimmer" : word("colou?rs?").test(name) ? "colour-wheel" : undefined)
  );
}

/** The first colour in a name, unless it is that of a dimmer for several. */
export function colourByName(name: string): Role | undefined {
  const [pattern, role] = COLOURS.find(([each]) => each.test(name)) ?? [];
  const isShared = pattern && DIMMER.test(name) && COLOURS.some(([each]) => each.test(name.replace(pattern, "x")));
  return isShared ? undefined : role;
}

const FILLER =
  /^(dimmer|dimming|dim|intensity|brightness|master|main|general|total|overall|all|value|light|output|leds?|colou?r|simple|extended|virtual|emulated|int|\d+bit|[rgbwa])$/;

/** The words of a name that tell which part of the fixture is meant: `panel` and `2` in `panel-red-2`. */
export function sectionByName(name: string): string[] {
  if (/^master-/.test(name) && DIMMER.test(name.slice("master".length))) return [];
  const rest = COLOURS.slice(0, 3).reduce((text, [pattern]) => text.replace(pattern, ""), name);
  // In `dimmer-strobe` the strobe is a second function, whereas `strobe-dimmer` dims a strobe tube.
  const words = rest
    .replace(/^(shutter|dimmer)(-(dimmer|strobe|shutter|reset|chase))+/, "")
    .replace("flash", "strobe")
    .match(/\d+(bit)?|\p{L}+/gu);
  return (words ?? []).filter((each) => !FILLER.test(each) && !colourByName(each));
}

/** Whether a range's label speaks of flashing: `strobe on/off` does, `strobe off` and `no strobe` do not. */
export function saysStrobe(label: string): boolean {
  const denied =
    /(?<![a-z])(no|non|not|without|single)-(strob|flash|puls)|(strob|flash|puls)[a-z]*(-leds?)?-(off|stop)(?!-on)/g;
  return /strob|flash|puls|blink|lightning/.test(label.replace(denied, ""));
}

export const SAYS_DARK = /^((lasers?|leds?|lights?|beam|shutter)-(off|closed?)|closed?|black-?out|dark)$/;
export const SAYS_OPEN = /^((shutter-)?open|on|steady|full)$/;
export const SAYS_NOTHING = /^(none|nothing|idle|no-.*|(.*-)?off)$/;
/** The fixture follows its other channels. */
export const SAYS_MANUAL = word(
  "dmx|manual|dimming|dimmer|brightness|open|normal|static|rgbw?a?-(mode|control)|custom-control",
);
export const SAYS_PROGRAM = word("auto|automatic|sound|music|programs?|chase|show|jump|fade|rainbow|effect");
export const SAYS_AUTOMATIC = word("auto|automatic|sound|programs?|chase");
/** What nobody wants as a side effect. */
export const SAYS_SERVICE = word("reset|lamp|test|calibration|service|factory");
