// The promises of the lighting commands. Each check runs commands on one mode and lists the slots that are wrong.
import { planckian } from "../../cli/dmx/colour/planckian.ts";
import { applyChange } from "../../cli/dmx/look/change.ts";
import { darken } from "../../cli/dmx/look/darken.ts";
import { Look } from "../../cli/dmx/look/look.ts";
import { rangeOf } from "./declarations.ts";

const SAYS_OFF =
  /^((lasers?|leds?|lights?|shutter|beam)-)?(off|closed?|black-?out)$|^(no-.*|none|nothing|not-used|unused|idle|.*-off)$/;
const SAYS_MANUAL = /dmx|manual|dimming|dimmer|brightness|open|normal|static|rgbw?a?-(mode|control)|custom-control/;
const COLOUR_WORDS = /red|green|blue|amber|white|warm|cold|cool|tungsten|daylight|uv/g;
const NO_DIMMER = new RegExp(`hue|saturation|speed|curve|programs|^(${COLOUR_WORDS.source})`);
/** QLC+ files put these among the effects too. */
const NO_PROGRAM = /speed|sensitivity|time|xfade|curve|frost|^ct[oc]/;
const MASTER =
  /master|^(leds?-|virtual-)?(shutter-)?(dim|intensity$|brightness|value|light-output)|^(general|total|main|all)/;

/** One fixture under test. `state` is what its file says of the present levels. */
function bench({ profile, declared }, fill = () => 0) {
  const light = new Look(profile.slots.map((_, at) => fill(at))).light({ name: "it", address: 1, profile });
  const warnings = [];
  const warn = (message) => warnings.push(message);
  /** False if the change is refused. */
  const set = (change) => {
    try {
      applyChange([light], { values: new Map(), ...change }, { allowsStrobe: false, warn });
      return true;
    } catch (error) {
      if (error.kind !== "invalidParameter") throw error;
      return false;
    }
  };
  const state = () =>
    declared(light.levels).slots.flatMap((slot, at) => {
      const range = rangeOf(slot, light.levels[at]);
      return range ? [{ ...slot, ...range, at, level: light.levels[at] }] : [];
    });
  return { light, warnings, warn, set, state };
}

const isOff = ({ is, label }) => is === "idle" || is === "closed" || SAYS_OFF.test(label);
const isUp = (slot) =>
  !isOff(slot) && ((slot.is === "open" && has("dimmer")(slot)) || slot.level !== (slot.isReversed ? 255 : 0));
const has = (kind) => (slot) => slot.ranges.some(({ is }) => is === kind);
const isDimmer = (slot) => has("dimmer")(slot) && !NO_DIMMER.test(slot.name);
const runs = (slot) =>
  slot.is === "program" && !NO_PROGRAM.test(slot.name) && !isOff(slot) && !SAYS_MANUAL.test(slot.label);
const saysStrobe = ({ is, label, ranges }) =>
  ranges.length > 1 &&
  !/idle|open|closed|setting/.test(is) &&
  /strob|flash/.test(label) &&
  !/(no|non|not|without|single)-(strob|flash)|(strob|flash)\w*(-leds?)?-(off|stop)/.test(label);
const strobes = (slot) => (slot.is === "strobe" && !(slot.startsStill && slot.level === slot.from)) || saysStrobe(slot);
const emitters = (state, colour) => state.filter((slot) => slot.ranges.some((range) => range.colour === colour));
const isShut = (state) => state.some(has("closed")) && state.filter(has("open")).some(({ is }) => is === "closed");
const result = (wrong, { warnings }) => ({ wrong: wrong.map(({ name }) => name), warnings });

function blackout(mode) {
  return [() => 255, () => 100, (at) => (at * 89 + 31) % 256].map((fill) => {
    const it = bench(mode, fill);
    darken(it.light, it.warn);
    const state = it.state();
    const dimmers = state.filter(isDimmer);
    const isMastered = state.some((slot) => !isUp(slot) && MASTER.test(slot.name) && !NO_DIMMER.test(slot.name));
    const isFilter = ({ colour }) => /cyan|magenta|yellow/.test(colour) && emitters(state, "red").length === 0;
    const lamps = [
      ...dimmers,
      ...state.filter(
        (slot) =>
          /emitter|dimmer/.test(slot.is) && !/hue|satur|speed|curve/.test(slot.name) && !isFilter(slot) && !isMastered,
      ),
    ];
    const lit = isShut(state) ? [] : lamps.filter((slot) => isUp(slot) && !isFilter({ colour: slot.name }));
    const lasers = state.filter(
      (slot) => /^lasers?(-colou?rs?|-on-off)?$|^(red|green|blue)-laser$/.test(slot.name) && isUp(slot),
    );
    const isBare = mode.declared([]).isLaser && lamps.length === 0 && !state.some(isOff) && it.warnings.length === 0;
    const fog = state.filter((slot) => slot.is === "fog" && isUp(slot));
    return result([...lit, ...lasers, ...fog, ...state.filter(runs), ...(isBare ? state : [])], it);
  });
}

function color(mode) {
  const cases = { red: [1, 0, 0], blue: [0, 0, 1], amber: [1, 191 / 255, 0], white: [1, 1, 1] };
  return Object.entries(cases).map(([name, colour]) => {
    const it = bench(mode);
    const canMix = ["red", "green", "blue"].every((each) =>
      emitters(it.state(), each).some((slot) => !/laser/.test(slot.name)),
    );
    if (!it.set({ colour })) return canMix ? result([{ name: "(refused)" }], it) : undefined;
    const state = it.state();
    const started = state.filter((slot) => runs(slot) && slot.level !== slot.initial && slot.level > 0);
    const fades = state.filter((slot) => /^cross-fade-to-colou?r/.test(slot.name) && slot.level < 255);
    const dimmers = state.filter(
      (slot) => isDimmer(slot) && !/laser/.test(slot.name) && !(canMix && /beam|tube/.test(slot.name)),
    );
    const dark = [
      ...(dimmers.some(isUp) ? [] : dimmers),
      ...state.filter((slot) => slot.is === "closed" && has("open")(slot) && !/laser/.test(slot.name)),
    ];
    const own =
      name === "white"
        ? ["white", "warm-white", "cold-white"].flatMap((each) => emitters(state, each))
        : emitters(state, name);
    const isWhite = name === "white" && ["red", "green", "blue"].every((each) => emitters(state, each).some(isUp));
    const unused = !canMix || own.some(isUp) || isWhite ? [] : own;
    const strays =
      canMix && /red|blue/.test(name)
        ? state.filter((slot) => slot.is === "emitter" && slot.colour !== name && isUp(slot))
        : [];
    return result([...started, ...fades, ...dark, ...unused, ...strays], it);
  });
}

function dimmer(mode) {
  const it = bench(mode);
  if (!it.set({ colour: [1, 0.5, 0] })) return [];
  const before = it.state();
  it.warnings.length = 0;
  if (!it.set({ dimmer: 0.5 })) return [];
  const share = ({ level, from, to, ...slot }) => (isOff(slot) ? 0 : (level - from) / (to - from || 1));
  const pairs = it.state().map((slot) => [before.find(({ at }) => at === slot.at), slot]);
  const lamps = pairs.filter(([old]) => old.is === "emitter" || (isDimmer(old) && /red|green|blue/.test(old.name)));
  const part = ({ name }) => name.replace(COLOUR_WORDS, "");
  const shifted = lamps.filter(([old, now]) => {
    const [[top, dimmed]] = lamps.filter(([each]) => part(each) === part(old)).sort(([a], [b]) => share(b) - share(a));
    return Math.abs(share(old) * (share(top) > 0 ? share(dimmed) / share(top) : 1) - share(now)) > 0.02;
  });
  const others = pairs.filter(
    ([old, now]) =>
      !lamps.some(([each]) => each === old) &&
      !isDimmer(old) &&
      old.level !== now.level &&
      /hue|satur|colou?r/.test(old.name),
  );
  return [
    result(
      [...shifted, ...others].map(([slot]) => slot),
      it,
    ),
  ];
}

function kelvin(mode, target = 4000) {
  const it = bench(mode);
  const spans = ({ kelvin: ends }) => ends && Math.min(...ends) <= target && target <= Math.max(...ends);
  const hasChannel = it.state().some(({ ranges }) => ranges.some(spans));
  const isWhite = (slot, tone) =>
    has("emitter")(slot) &&
    slot.ranges.some(({ colour }) => /white/.test(colour) && tone.test(`${colour} ${slot.name}`));
  const hasPair = [/warm/, /cold|cool/].every((tone) => it.state().some((slot) => isWhite(slot, tone)));
  if (!hasChannel && !hasPair) return [];
  if (!it.set({ colour: { xy: planckian(target), clips: false, kelvin: target } }))
    return [result([{ name: "(refused)" }], it)];
  const state = it.state();
  const miss = ({ kelvin: ends, level, from, to }) =>
    ends ? Math.abs(ends[0] + ((ends[1] - ends[0]) * (level - from)) / (to - from) - target) : target;
  const channels = state.filter((slot) => slot.ranges.some(spans) && miss(slot) > 100);
  const fades = state.filter((slot) => /^cross-fade-to-colou?r/.test(slot.name) && slot.level > 0);
  const isTuned = state.some((slot) => /temp|ct[oc]/.test(slot.name) && slot.level > 0);
  const pair = isTuned
    ? []
    : state.filter((slot) => has("emitter")(slot) && isWhite(slot, /warm|cold|cool/) !== isUp(slot));
  return [result(hasChannel ? [...channels, ...fades] : pair, it)];
}

function defaults(mode) {
  const it = bench(mode);
  const before = it.state();
  if (!before.some(({ initial }) => initial > 0) || !it.set({ dimmer: 1 })) return [];
  const { isLaser } = mode.declared([]);
  const wrong = it.state().filter((slot) => {
    const usual = { ...slot, ...rangeOf(slot, slot.initial), level: slot.initial };
    if (has("fog")(slot) || /^lasers?$/.test(slot.name)) return isUp(slot);
    if (isLaser) return slot.is === "program" && slot.level > 0 && runs(slot);
    const isLightLevel =
      ["dimmer", "emitter", "closed", "open", "strobe"].some((kind) => has(kind)(slot)) ||
      /laser|strob|shutter|dimmer/.test(slot.name);
    return !isLightLevel && !strobes(usual) && !isOff(usual) && slot.initial > 0 && slot.level !== slot.initial;
  });
  return [result(wrong, it)];
}

function strobe(mode) {
  /** A rate does nothing behind a shutter that is steady. */
  const flashing = (state) =>
    state.filter(
      (slot) =>
        strobes(slot) &&
        !(slot.level === 0 && state.some((other) => other !== slot && has("strobe")(other) && !strobes(other))),
    );
  const lit = [{ colour: [1, 1, 1] }, { dimmer: 0.5 }].flatMap((change) =>
    [0, 130].map((level) => {
      const it = bench(mode, () => level);
      return it.set(change) ? result(flashing(it.state()), it) : undefined;
    }),
  );
  const dark = bench(mode);
  const accepted = dark.state().filter((slot) => {
    const channel = dark.light.channels.find(({ offsets }) => offsets[0] === slot.at);
    return slot.ranges.some((range) => {
      if (!channel || range.to === 0 || !strobes({ ...slot, ...range, level: range.to })) return false;
      return bench(mode).set({
        values: new Map([[channel.name, String((range.to + 1) * 256 ** (channel.offsets.length - 1) - 1)]]),
      });
    });
  });
  return [...lit, result(accepted, dark)];
}

export const PROMISES = { blackout, color, dimmer, kelvin, defaults, strobe };
