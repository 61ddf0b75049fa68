// What the entities of a device do when they are told to.
import { typed } from "../../client/methods.ts";
import { showBuffered } from "../../client/show-buffered.ts";
import type { RemoteDevice } from "../../connection/remote-device.ts";
import { showText } from "../../devices/charsets.ts";
import { DISPLAYS, type DisplayName } from "../../devices/displays.ts";
import { textEncoder } from "../../devices/encode-text.ts";
import { type AnalogOutput, type Switch, type TextLine, UNCHANGED } from "../../devices/entity.ts";
import { quote, TinkerforgeError } from "../../protocol/errors.ts";
import type { Scalar } from "../../protocol/table.ts";
import { perform, Sampler } from "../../readings/sampler.ts";
import { scale } from "../../readings/scale.ts";

export async function setSwitch(remote: RemoteDevice, entity: Switch, payload: string): Promise<void> {
  const word = payload.trim().toUpperCase();
  if (word !== "ON" && word !== "OFF") throw new TinkerforgeError("syntax", `${quote(payload)} is neither ON nor OFF`);
  const sampler = new Sampler(remote);
  // On a pin that has become an input, the same call would switch the pull-up.
  if (!(await sampler.meetsRequirement(entity))) {
    throw new TinkerforgeError("invalidParameter", "the device is not configured for it at present");
  }
  const [name, ...inputs] = word === "ON" ? entity.turnOn : entity.turnOff;
  const present = inputs.includes(UNCHANGED) ? await sampler.response(entity.read.call) : [];
  await perform(remote, [
    name,
    ...inputs.map((input, index) => (input === UNCHANGED ? (present[index] as Scalar) : input)),
  ]);
}

export async function setNumber(remote: RemoteDevice, output: AnalogOutput, payload: string): Promise<void> {
  const { state, setter, rawRange } = output;
  const { factor = 1, unit = "" } = state;
  const raw = Math.round(Number(payload) / factor);
  const isInRange = raw >= rawRange[0] && raw <= rawRange[1];
  if (payload.trim() === "" || !isInRange) {
    const [min, max] = rawRange.map((end) => scale(state, end, []).value);
    throw new TinkerforgeError("invalidParameter", `${quote(payload)} is not a number from ${min} to ${max} ${unit}`);
  }
  await perform(remote, [setter, raw]);
}

/** Replaces a whole line, and resolves to the text as the display shows it. */
export async function setLine(remote: RemoteDevice, { line }: TextLine, payload: string): Promise<string> {
  const { charset, columns } = DISPLAYS[remote.table.name as DisplayName];
  const { text } = textEncoder(charset, columns, new Set())(payload);
  const display = typed<DisplayName>(remote);
  await display.writeLine(line, 0, text.padEnd(columns));
  await showBuffered(display);
  // Some of the display's characters take two to spell, and a state longer than the line is refused.
  return showText(text, charset).slice(0, columns);
}
