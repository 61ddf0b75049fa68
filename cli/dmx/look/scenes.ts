import { foldName } from "../../files/names.ts";
import { locate, TinkerforgeError } from "../../protocol/errors.ts";
import { parseColour } from "../colour/parse-colour.ts";
import { parseKelvin } from "../colour/planckian.ts";
import type { Rig, Scene } from "../rig/rig.ts";
import { applyChange, assign, findChannel, type Locator, unknownChannel } from "./change.ts";
import { whiteAt } from "./colour.ts";
import type { Light, Look } from "./look.ts";
import type { Rules } from "./shutter.ts";
import { parseChannelValue, parseShare } from "./values.ts";

/** The keys that stand for an option of `set`. */
const OPTIONS = new Map([
  ["color", "color"],
  ["colour", "color"],
  ["kelvin", "kelvin"],
  ["dimmer", "dimmer"],
]);

/** Sets what a scene names, and leaves the rest. */
export function applyScene(look: Look, scene: Scene, { file }: Rig, rules: Rules): void {
  for (const { key, fixtures, isGroup, values } of scene.parts) {
    const lights = fixtures.map((fixture) => look.light(fixture));
    const at: Locator = (name, action) => {
      try {
        return action();
      } catch (error) {
        // Finding the place searches the file, which is too slow to do for every channel of every step.
        throw locate(file.placeOf(["scenes", scene.name, key, name]), error);
      }
    };
    const options = [...values].filter(([name]) => OPTIONS.has(foldName(name)));
    // A fixture may have channels of these names, and `scene save` writes their levels.
    const areChannels = !isGroup && options.every(([name, text]) => fitsChannel(lights[0] as Light, name, text));
    const channels = new Map([...values].filter(([name]) => areChannels || !OPTIONS.has(foldName(name))));
    if (!areChannels) applyOptions(lights, options, rules, at);
    const used = lights.flatMap((light) => assign(light, channels, rules, at, false));
    const stranger = [...channels.keys()].find((name) => !used.includes(name));
    if (stranger !== undefined) {
      at(stranger, () => {
        throw unknownChannel(stranger, lights);
      });
    }
  }
}

function applyOptions(lights: Light[], options: [name: string, text: string][], rules: Rules, at: Locator): void {
  const read = <T>(option: string, parse: (text: string) => T): T[] =>
    options
      .filter(([name]) => OPTIONS.get(foldName(name)) === option)
      .map(([name, text]) => at(name, () => parse(text)));
  const colours = [...read("color", parseColour), ...read("kelvin", (text) => whiteAt(parseKelvin(text), false))];
  const [dimmer] = read("dimmer", parseShare);
  at(options[0]?.[0] ?? "", () => {
    if (colours.length > 1) throw new TinkerforgeError("syntax", "give only one of color and kelvin");
    applyChange(lights, { colour: colours[0], dimmer, values: new Map() }, rules);
  });
}

function fitsChannel(light: Light, name: string, text: string): boolean {
  const channel = findChannel(light, name);
  if (!channel) return light.channels.some(({ switchedAs }) => switchedAs !== undefined) && /^\d{1,3}$/.test(text);
  try {
    return parseChannelValue(channel, text) >= 0;
  } catch {
    return false;
  }
}
